<script setup lang="ts">
import { computed } from 'vue'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import FrequencyPlot from '../../plots/FrequencyPlot.vue'
import { naturalTrace, predictedTraces, SEPARATION_AXIS } from '../../plots/system-traces'
import { useRig } from '../../stores/rig'
import { useFilterChoice } from './filter-choice'
import { usePlayback } from './playback-store'
import type { Expectation } from './use-prediction'

const { expected } = defineProps<{ expected: Expectation }>()
const rig = useRig()
const choice = useFilterChoice()
const { aim } = usePlayback()

const input = computed(() =>
  aim.at === 'right' || (aim.at === 'placed' && aim.azimuthDeg < 0) ? 'right' : 'left',
)
const traces = computed(() => {
  const { prediction, evidence } = expected
  if (!prediction) return []
  const natural = naturalTrace(prediction.curves, input.value)
  if (!evidence || !choice.basis) return [natural]
  const label = EVIDENCE_LABELS[evidence].replace(/^./, (first) => first.toUpperCase())
  const predicted = predictedTraces(prediction.curves, input.value, choice.basis.band)
  return [...predicted.map((trace) => ({ ...trace, label })), natural]
})
</script>

<template>
  <FrequencyPlot
    :title="expected.place ? `Separation, ${input} input: ${expected.place.position.name}` : 'Separation'"
    :traces
    :y="SEPARATION_AXIS"
    :smoothing="6"
    :simulated="rig.simulatedData"
    :empty="
      expected.error ??
      (expected.place ? 'Loading…' : 'This session has no take of these loudspeakers to predict from.')
    "
  />
</template>
