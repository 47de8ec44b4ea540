<script setup lang="ts">
import { computed } from 'vue'
import type { FeedbackReport } from '#shared/control/report'
import { EFFORT_RANGE, reciprocal, weightLevelsDb, type Weights } from '#shared/control/weights'
import FrequencyPlot from '../../plots/FrequencyPlot.vue'
import { seriesColour, type Trace } from '../../plots/trace'
import { useFeedback } from './store'
import WeightEditor from './WeightEditor.vue'

const { report } = defineProps<{ report: FeedbackReport }>()
const feedback = useFeedback()

const weights = computed(() => feedback.editedWeights ?? report.weights)
function edit(fields: Partial<Weights>): void {
  feedback.editedWeights = { ...weights.value, ...fields }
}

function derivePerformance(): void {
  const { robustness, performance } = weights.value
  edit({ performance: { ...reciprocal(robustness), gainDb: performance.gainDb } })
}

const traces = computed<Trace[]>(() => {
  const { frequenciesHz: x, uncertaintyMatrix, uncertaintySums } = report.curves
  const [robustness, performance] = [weights.value.robustness, weights.value.performance].map((weight) =>
    weightLevelsDb(weight, Float64Array.from(x), report.sampleRateHz),
  )
  return [
    { label: 'Δ, largest singular value', x, y: uncertaintyMatrix, colour: 'muted' },
    { label: 'Δ, sums per ear', x, y: uncertaintySums, colour: seriesColour(3), dashed: true },
    { label: 'W_m', x, y: robustness, colour: seriesColour(1) },
    { label: 'W_s', x, y: performance, colour: seriesColour(2) },
  ]
})
</script>

<template>
  <div class="plot-grid weights">
    <FrequencyPlot class="wide" title="Uncertainty and weights" :traces :smoothing="0" :y="{ span: 100 }" />
    <WeightEditor
      :model-value="weights.robustness"
      name="W_m"
      help="Keep W_m above Δ: the loop is then stable at every position."
      :sample-rate-hz="report.sampleRateHz"
      @update:model-value="edit({ robustness: $event })"
    >
      <span class="muted small" aria-hidden="true">Effort</span>
      <NumberField
        class="effort"
        :model-value="weights.effortDb"
        label="Weight on effort"
        layout="bare"
        unit="dB"
        v-bind="EFFORT_RANGE"
        help="The loop leaves alone whatever the plant passes more weakly than about this; higher saves headroom."
        @update:model-value="edit({ effortDb: $event })"
      />
    </WeightEditor>
    <WeightEditor
      :model-value="weights.performance"
      name="W_s"
      help="A higher W_s asks the ears to follow the input more closely."
      :sample-rate-hz="report.sampleRateHz"
      @update:model-value="edit({ performance: $event })"
    >
      <AppButton
        variant="quiet"
        data-help="Makes W_s the reciprocal of W_m but for its gain, as in the paper."
        @click="derivePerformance"
        >Derive from W_m</AppButton
      >
    </WeightEditor>
  </div>
</template>

<style scoped>
.weights {
  grid-template-rows: minmax(190px, 1fr) max-content;
}

.effort {
  width: 76px;
}
</style>
