<script setup lang="ts">
import { computed } from 'vue'
import type { EarSpectrum } from '#shared/scoring/ear-spectrum'
import FrequencyPlot from '../plots/FrequencyPlot.vue'
import type { Trace } from '../plots/trace'

/** Each input's level at its own ear. The target and plain stereo are drawn as the mean of both sides. */
const { predicted, measured = null } = defineProps<{
  predicted: EarSpectrum | null
  measured?: EarSpectrum | null
}>()

const traces = computed((): Trace[] => {
  const shown = measured ?? predicted
  if (!shown) return []
  const common = { x: shown.centresHz, smoothing: 'none' } as const
  const [left, right] = shown.sides
  const meanOf = (key: 'targetDb' | 'stereoDb'): number[] =>
    left[key].map((db, n) => (db + right[key][n]) / 2)
  return [
    { ...common, label: 'Left ear', colour: 'LL', y: left.levelDb },
    { ...common, label: 'Right ear', colour: 'RR', y: right.levelDb },
    { ...common, label: 'Target', colour: 'text', dashed: true, y: meanOf('targetDb') },
    { ...common, label: 'Plain stereo', colour: 'line-strong', y: meanOf('stereoDb') },
  ]
})
</script>

<template>
  <FrequencyPlot
    :title="`Level at the ears, ${measured ? 're-measured' : 'predicted'}`"
    :traces
    :y="{ span: 50 }"
    :smoothing="0"
    empty="A loop that is unstable has no level."
  />
</template>
