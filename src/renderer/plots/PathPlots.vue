<script setup lang="ts">
import { computed } from 'vue'
import type { PathSet } from '#shared/signal/paths'
import FrequencyPlot from './FrequencyPlot.vue'
import LinePlot from './LinePlot.vue'
import { AMPLITUDE_AXIS, impulseTraces, levelTraces, TIME_AXIS } from './path-traces'
import type { Axis } from './trace'

/** A plant or a set of filters over frequency and over time, as two cells of a grid of plots. */
const {
  set,
  names,
  simulated = undefined,
} = defineProps<{
  set: PathSet
  names?: readonly string[]
  /** It follows each title, as in "as exported". */
  remark?: string
  timeRange?: Pick<Axis, 'min' | 'max'>
  simulated?: boolean
}>()
const levels = computed(() => levelTraces(set, names))
const impulses = computed(() => impulseTraces(set, names))
</script>

<template>
  <FrequencyPlot
    :title="`Frequency responses ${remark ?? ''}`"
    :traces="levels"
    :y="{ label: set.kind === 'plant' ? 'Level' : 'Gain' }"
    :simulated
  />
  <LinePlot
    :title="`Impulse responses ${remark ?? ''}`"
    :traces="impulses"
    :x="{ ...TIME_AXIS, ...timeRange }"
    :y="AMPLITUDE_AXIS"
    :simulated
  />
</template>
