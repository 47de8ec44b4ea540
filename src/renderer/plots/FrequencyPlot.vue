<script setup lang="ts">
import { computed, ref } from 'vue'
import LinePlot from './LinePlot.vue'
import type { Axis, Guide, Trace } from './trace'

/** A line plot over log frequency, with a choice of smoothing. `y` is a level in dB unless it says otherwise. */
const {
  traces,
  y,
  smoothing = 12,
  simulated = undefined,
} = defineProps<{
  title: string
  traces: readonly Trace[]
  y?: Partial<Axis>
  guides?: readonly Guide[]
  /** At first, in parts of an octave; 0 is none. */
  smoothing?: number
  simulated?: boolean
  empty?: string
}>()

const FRACTIONS = [48, 24, 12, 6, 3, 1]
const fraction = ref(smoothing)

const xAxis = computed<Axis>(() => {
  const topHz = Math.max(0, ...traces.map(({ x }) => x[x.length - 1] ?? 0)) || Infinity
  return { label: 'Frequency', unit: 'Hz', log: true, min: 40, max: Math.min(21000, topHz) }
})
const yAxis = computed<Axis>(() => ({
  label: 'Level',
  unit: 'dB',
  span: y?.unit && y.unit !== 'dB' ? undefined : 60,
  ...y,
}))
</script>

<template>
  <LinePlot
    :title
    :traces
    :octaves="fraction && 1 / fraction"
    :x="xAxis"
    :y="yAxis"
    :guides
    :simulated
    :empty
  >
    <template #tools>
      <slot name="tools" />
      <select
        v-if="traces.some((trace) => trace.smoothing !== 'none')"
        v-model="fraction"
        aria-label="Smoothing"
        data-help="Averages each trace over this part of an octave. Figures and filters are not affected."
      >
        <option :value="0">Raw</option>
        <option v-for="parts in FRACTIONS" :key="parts" :value="parts">1/{{ parts }} oct</option>
      </select>
    </template>
  </LinePlot>
</template>

<style scoped>
select {
  flex: none;
  width: auto;
  border-color: transparent;
  color: var(--muted);
  font-size: 11.5px;
}
</style>
