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

const SMOOTHINGS = [0, 48, 24, 12, 6, 3, 1].map((value) => ({
  value,
  label: value ? `1/${value} oct` : 'Raw',
}))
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
    <template #tools><slot name="tools" /></template>
    <template v-if="traces.some((trace) => trace.smoothing !== 'none')" #settings>
      <SelectField
        v-model="fraction"
        label="Smoothing"
        help="Averages each trace over this part of an octave. Figures and filters are not affected."
        :options="SMOOTHINGS"
      />
    </template>
  </LinePlot>
</template>
