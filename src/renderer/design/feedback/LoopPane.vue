<script setup lang="ts">
import { computed, ref } from 'vue'
import type { FeedbackReport } from '#shared/control/report'
import { EAR_PATHS } from '#shared/evaluation/virtual-system'
import type { PerPath } from '#shared/signal/pair'
import FrequencyPlot from '../../plots/FrequencyPlot.vue'
import InputSelect from '../../plots/InputSelect.vue'
import { useInput } from '../../plots/use-input'
import { SEPARATION_AXIS, separationValues, withinBand } from '../../plots/system-traces'
import { seriesColour, type Trace } from '../../plots/trace'
import { useFeedback } from './store'

const { report } = defineProps<{ report: FeedbackReport }>()
const feedback = useFeedback()

const chosenPosition = ref(0)
const curves = computed(() => report.curves.positions[chosenPosition.value] ?? report.curves.positions[0])
const input = useInput(() => ({
  curves: { frequenciesHz: report.curves.frequenciesHz, filtered: curves.value.loop },
  band: report.band,
}))

const level = (label: string, y: number[], colour: Trace['colour']): Trace => ({
  label,
  x: report.curves.frequenciesHz,
  y,
  colour,
  smoothing: 'power',
})

function earTraces(ears: PerPath<number[]>): Trace[] {
  const { intended, other } = EAR_PATHS[input.value]
  return [level('Intended ear', ears[intended], intended), level('Other ear', ears[other], other)]
}

const loopTraces = computed(() => {
  const { loop } = curves.value
  if (!loop) return []
  const flattened = loop[EAR_PATHS[input.value].intended].map(
    (db, k) => db + report.curves.prefilter[input.value === 'left' ? 0 : 1][k],
  )
  return [...earTraces(loop), { ...level('Pre-filtered', flattened, 'muted'), dashed: true }]
})

const separationTraces = computed(() =>
  Object.entries({ Feedback: curves.value.loop, 'Least squares': curves.value.leastSquares }).flatMap(
    ([label, ears], index): Trace[] => {
      if (!ears) return []
      const values = { x: report.curves.frequenciesHz, ...separationValues(ears, input.value) }
      return [{ label, colour: seriesColour(index + 1), ...values, ...withinBand(report.band) }]
    },
  ),
)
</script>

<template>
  <div class="plot-grid">
    <FrequencyPlot
      class="wide"
      title="Separation on design data"
      :traces="separationTraces"
      :y="SEPARATION_AXIS"
      :smoothing="6"
    >
      <template #tools>
        <SelectField
          v-model="chosenPosition"
          label="Position"
          layout="bare"
          :options="feedback.positionNames.map((label, value) => ({ value, label }))"
          help="The head position that these three plots show."
        />
        <InputSelect v-model="input" />
      </template>
    </FrequencyPlot>
    <FrequencyPlot
      title="Closed loop, absolute gain"
      :traces="loopTraces"
      :y="{ span: 80 }"
      empty="The loop is unstable at this position."
    />
    <FrequencyPlot
      :title="`Least squares, ${report.leastSquares.taps} taps`"
      :traces="earTraces(curves.leastSquares)"
      :y="{ span: 80 }"
    />
  </div>
</template>
