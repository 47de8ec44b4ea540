<script setup lang="ts">
import { computed } from 'vue'
import { figureOf, type Movement } from '#shared/evaluation/movement'
import type { WidthCriterion } from '#shared/evaluation/sweet-spot'
import { rightwardsCm, rightwardsDeg } from '#shared/geometry'
import LinePlot from '../plots/LinePlot.vue'
import type { Axis, Trace } from '../plots/trace'

/** Separation along one movement, with and without the design. It takes two points to draw anything. */
const { along, movement, sparse, criterion } = defineProps<{
  along: 'sideways' | 'turning'
  movement: Movement | null
  /** What the figures were computed on, for the title. */
  origin: string
  /** The figure that is drawn, and the level that is marked. */
  criterion: WidthCriterion
  sparse: boolean
  simulated: boolean
  /** Why there is no movement yet. */
  waiting: string | null
}>()

const LINES = {
  sideways: { name: 'Sideways', label: 'Head to the right', unit: 'cm', head: 'moved to one side' },
  turning: { name: 'Rotation', label: 'Head turned to the right', unit: '°', head: 'turned' },
}

const rising = computed(() => {
  const points =
    along === 'sideways'
      ? movement?.sideways.map(({ yM, score }) => ({ at: rightwardsCm(yM), score }))
      : movement?.turning.map(({ yawDeg, score }) => ({ at: rightwardsDeg(yawDeg), score }))
  return points && points.length > 1 ? points.sort((a, b) => a.at - b.at) : []
})
const effective = computed(() => criterion.figure === 'effectiveDb')

const traces = computed<Trace[]>(() => {
  const scores = rising.value.map(({ score }) => score)
  const common = { x: rising.value.map(({ at }) => at), dots: sparse }
  const valuesOf = (figure: Parameters<typeof figureOf>[1]): number[] =>
    scores.map((score) => figureOf(score, figure) ?? NaN)
  const natural = valuesOf(effective.value ? 'naturalEffectiveDb' : 'naturalDb')
  const unstable = scores.map((score) => (score === 'unstable' ? 0 : NaN))
  const weakest = effective.value ? valuesOf('weakestBandDb') : []
  const all: Trace[] = [
    { ...common, label: 'With the design', colour: 'accent', y: valuesOf(criterion.figure) },
    { ...common, label: 'Weakest band', colour: 'series-2', y: weakest },
    { ...common, label: 'No filters', colour: 'muted', dashed: true, y: natural },
    { ...common, label: 'Unstable', colour: 'error', dots: true, y: unstable },
  ]
  return all.filter(({ y }) => Array.from(y).some(Number.isFinite))
})

/** A little wider than the points, or the outer dots would be cut in half. */
const xAxis = computed<Axis>(() => {
  const [first, last] = [rising.value[0]?.at ?? -10, rising.value.at(-1)?.at ?? 10]
  const margin = sparse ? 0.05 * (last - first) : 0
  return { ...LINES[along], min: first - margin, max: last + margin }
})
</script>

<template>
  <LinePlot
    :title="`${LINES[along].name}: ${origin}`"
    :traces
    :x="xAxis"
    :y="{ label: effective ? 'Effective separation' : 'Separation β', unit: 'dB' }"
    :guides="traces.length > 0 ? [{ y: criterion.levelDb }] : []"
    :simulated
    :empty="waiting ?? `Measure with the head ${LINES[along].head} to see this.`"
  />
</template>
