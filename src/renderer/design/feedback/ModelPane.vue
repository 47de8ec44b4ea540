<script setup lang="ts">
import { computed, ref } from 'vue'
import type { FeedbackReport } from '#shared/control/report'
import { PATH_NAMES, type PathName } from '#shared/signal/pair'
import FrequencyPlot from '../../plots/FrequencyPlot.vue'
import LinePlot from '../../plots/LinePlot.vue'
import type { Trace } from '../../plots/trace'
import { formatDb } from '../../ui/format'

const { report } = defineProps<{ report: FeedbackReport }>()

const path = ref<PathName>('LL')
const responses = computed<Trace[]>(() => {
  const { frequenciesHz: x, measured, modelled, modelError } = report.curves
  return [
    { label: `H_${path.value}`, x, y: measured[path.value], colour: path.value, smoothing: 'power' },
    { label: 'Model', x, y: modelled[path.value], colour: 'text', dashed: true, smoothing: 'power' },
    { label: 'Difference', x, y: modelError[path.value], colour: 'muted', smoothing: 'power' },
  ]
})
const singularValues = computed<Trace[]>(() => {
  const y = report.curves.hankelDb
  return y.length > 0
    ? [{ label: 'Singular value', x: y.map((_, index) => index + 1), y, colour: 'accent' }]
    : []
})
</script>

<template>
  <div class="plot-grid">
    <FrequencyPlot
      class="wide"
      :title="`Model against measurement: ${report.model.states} states, error ${formatDb(report.model.errorDb)}`"
      :traces="responses"
      :smoothing="0"
    >
      <template #tools>
        <SegmentedControl
          v-model="path"
          label="Path"
          :options="PATH_NAMES.map((value) => ({ value, label: value }))"
        />
      </template>
    </FrequencyPlot>
    <LinePlot
      class="wide"
      title="Hankel singular values"
      :traces="singularValues"
      :x="{ label: 'Order', unit: 'states' }"
      :y="{ label: 'Level', unit: 'dB', span: 90 }"
      :guides="[{ x: report.model.hankelOrder, label: 'kept' }]"
      empty="The plant has no memory, so the model needs no states."
    />
  </div>
</template>
