<script setup lang="ts">
import { computed } from 'vue'
import { figureOf, type PoseOutcome } from '#shared/evaluation/movement'
import type { WidthCriterion } from '#shared/evaluation/sweet-spot'
import LinePlot from '../plots/LinePlot.vue'
import type { Axis, Trace } from '../plots/trace'

/** Separation along one movement, with and without the design. It takes two points to draw anything. */
const { points, x, sparse, criterion } = defineProps<{
  title: string
  points: readonly { readonly at: number; readonly score: PoseOutcome }[]
  x: Axis
  /** The figure that is drawn, and the level that is marked. */
  criterion: WidthCriterion
  sparse?: boolean
  simulated: boolean
  empty?: string
}>()

const effective = computed(() => criterion.figure === 'effectiveDb')
const rising = computed(() => (points.length < 2 ? [] : points.toSorted((a, b) => a.at - b.at)))

const traces = computed<Trace[]>(() => {
  if (rising.value.length === 0) return []
  const along = (value: (score: PoseOutcome) => number | null): Pick<Trace, 'x' | 'y' | 'dots'> => ({
    x: rising.value.map(({ at }) => at),
    y: rising.value.map(({ score }) => value(score) ?? NaN),
    dots: sparse,
  })
  const unstable: Trace = {
    label: 'Unstable',
    colour: 'error',
    ...along((score) => (score === 'unstable' ? 0 : null)),
    dots: true,
  }
  const weakest: Trace = {
    label: 'Weakest band',
    colour: 'series-2',
    ...along((score) => figureOf(score, 'weakestBandDb')),
  }
  const natural = effective.value ? 'naturalEffectiveDb' : 'naturalDb'
  return [
    { label: 'With the design', colour: 'accent', ...along((score) => figureOf(score, criterion.figure)) },
    ...(effective.value ? [weakest] : []),
    { label: 'No filters', colour: 'muted', dashed: true, ...along((score) => figureOf(score, natural)) },
    ...(points.some(({ score }) => score === 'unstable') ? [unstable] : []),
  ]
})

/** A little wider than the points, or the outer dots would be cut in half. */
const xAxis = computed<Axis>(() => {
  const [first, last] = [rising.value[0]?.at ?? -10, rising.value.at(-1)?.at ?? 10]
  const margin = sparse ? 0.05 * (last - first) : 0
  return { ...x, min: first - margin, max: last + margin }
})
</script>

<template>
  <LinePlot
    :title
    :traces
    :x="xAxis"
    :y="{ label: effective ? 'Effective separation' : 'Separation β', unit: 'dB' }"
    :guides="traces.length > 0 ? [{ y: criterion.levelDb }] : []"
    :simulated
    :empty
  />
</template>
