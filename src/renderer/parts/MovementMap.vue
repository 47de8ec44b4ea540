<script setup lang="ts">
import { computed } from 'vue'
import { figureOf, type Movement } from '#shared/evaluation/movement'
import { SWEET_SPOT_DB, type WidthFigure } from '#shared/evaluation/sweet-spot'
import { rightwardsCm } from '#shared/geometry'
import type { HeatGrid } from '../plots/heat-grid'
import HeatMap from '../plots/HeatMap.vue'

/** One figure as seen from above, with forward pointing up. `sparse` is for measured positions, with gaps between. */
const {
  map,
  figure,
  sparse,
  levelDb = SWEET_SPOT_DB,
} = defineProps<{
  title: string
  map: Movement['map'] | null
  figure: WidthFigure | 'colourationDb'
  /** Where the line round the sweet spot is drawn. */
  levelDb?: number
  sparse?: boolean
  simulated: boolean
  empty?: string
}>()

const LABELS = { effectiveDb: 'Effective separation', separationDb: 'Separation β' }
/** One scale for separation in all maps, so that they compare by eye. */
const SEPARATION_COLOURS = { unit: 'dB', min: 0, max: 30 }
const SPARSE_CELL_CM = 3
const LEAST_SPARSE_REACH_CM = 7.5

const grid = computed<HeatGrid | null>(() => {
  if (!map?.rows.length) return null
  const scores = map.rows.flatMap((row) => row.toReversed())
  return {
    x: map.yM.map(rightwardsCm).reverse(),
    y: map.xM.map((xM) => 100 * xM),
    values: scores.map((score) => figureOf(score, figure) ?? NaN),
    cellSize: sparse ? SPARSE_CELL_CM : undefined,
    flagged: {
      label: 'unstable',
      cells: new Set(scores.flatMap((score, index) => (score === 'unstable' ? [index] : []))),
    },
  }
})

const colours = computed(() => {
  if (figure !== 'colourationDb') return { ...SEPARATION_COLOURS, label: LABELS[figure] }
  const highest = Math.max(0, ...Array.from(grid.value?.values ?? []).filter(Number.isFinite))
  return { label: 'Colouration σ', unit: 'dB', min: 0, max: Math.max(4, 2 * Math.ceil(highest / 2)) }
})

function rangeOf(centres: ArrayLike<number> = []): { min?: number; max?: number } {
  if (!sparse && grid.value) return {}
  const ends = Array.from(centres).flatMap((at) => [at - SPARSE_CELL_CM / 2, at + SPARSE_CELL_CM / 2])
  return { min: Math.min(-LEAST_SPARSE_REACH_CM, ...ends), max: Math.max(LEAST_SPARSE_REACH_CM, ...ends) }
}
</script>

<template>
  <HeatMap
    :title
    :grid
    :x="{ label: 'Head to the right', unit: 'cm', ...rangeOf(grid?.x) }"
    :y="{ label: 'Head forward', unit: 'cm', ...rangeOf(grid?.y) }"
    :colours
    :contour="figure !== 'colourationDb' && !sparse ? levelDb : undefined"
    :simulated
    :empty
  />
</template>
