<script setup lang="ts">
import { computed } from 'vue'
import type { Indices } from '#shared/evaluation/indices'
import { designAirC } from '#shared/rig/changes'
import { useRemote } from '../lab/use-remote'
import LinePlot from '../plots/LinePlot.vue'
import type { Axis, Guide, Trace } from '../plots/trace'
import { useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'
import WorkState from './WorkState.vue'

const rig = useRig()
const verification = useVerification()
const take = computed(() => verification.shown?.take)
const curve = useRemote('verify.temperature', () =>
  take.value ? { designId: rig.designId, takeId: take.value.id } : null,
)

/** Where the take recorded its air, the axis is a thermometer's. Otherwise it counts from that air. */
const measuredAtC = computed(() => take.value?.temperatureC ?? null)
const x = computed<Axis>(() => ({
  label: measuredAtC.value === null ? 'Air warmer than when it was measured' : 'Air temperature',
  unit: '°C',
}))

const traces = computed<Trace[]>(() => {
  const points = curve.current
  if (!points) return []
  const along = (figure: keyof Indices): Pick<Trace, 'x' | 'y'> => ({
    x: points.map(({ warmerC }) => (measuredAtC.value ?? 0) + warmerC),
    y: points.map(({ indices }) => indices?.[figure] ?? NaN),
  })
  return [
    { label: 'Effective', colour: 'accent', dots: true, ...along('effectiveDb') },
    { label: 'Weakest band', colour: 'series-2', ...along('weakestBandDb') },
    { label: 'β', colour: 'series-5', dashed: true, ...along('separationDb') },
    { label: 'No filters', colour: 'muted', dashed: true, ...along('naturalEffectiveDb') },
  ]
})

const guides = computed<Guide[]>(() => {
  const marks = [{ x: measuredAtC.value ?? 0, label: 'measured' }]
  const others = {
    'designed for': rig.design && designAirC(rig.design),
    'this session': rig.session?.temperatureC,
  }
  for (const [label, airC] of measuredAtC.value === null ? [] : Object.entries(others)) {
    if (typeof airC === 'number' && marks.every((mark) => mark.x !== airC)) marks.push({ x: airC, label })
  }
  return traces.value.length > 0 ? marks : []
})
</script>

<template>
  <LinePlot
    title="Separation against temperature"
    :traces
    :x
    :y="{ label: 'Separation', unit: 'dB' }"
    :guides
    :empty="curve.busy ? 'Working…' : 'No curve yet.'"
  />
  <WorkState :remote="curve" label="Warming and cooling the air" again="Work it out">
    Temperature is a model: the whole take of this position shrinks in time as sound gets faster.
  </WorkState>
</template>
