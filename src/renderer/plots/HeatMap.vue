<script setup lang="ts">
import { computed, ref } from 'vue'
import { formatHz, formatNumber } from '../ui/format'
import ChartCanvas from './ChartCanvas.vue'
import { COLOUR_BAR_PX, type ColourAxis, drawHeat } from './draw-heat'
import { cellAt, type HeatGrid, spanOf } from './heat-grid'
import PlotFrame from './PlotFrame.vue'
import { type Cell, saveCsv, savePng } from './save'
import { axisTitle, type Range } from './scales'
import type { Axis } from './trace'
import { useChart } from './use-chart'

const {
  grid,
  x,
  y,
  colours,
  contour,
  simulated = undefined,
} = defineProps<{
  title: string
  /** Null while there is nothing to show. */
  grid: HeatGrid | null
  x: Axis
  y: Axis
  colours: ColourAxis
  /** Draws the line on which the values cross this level. */
  contour?: number
  /** Whether saved files say that the data is simulated. By default that follows the rig. */
  simulated?: boolean
  empty?: string
}>()

const HELP =
  'Hatched cells have no figure. Scroll to zoom, drag to pan, double-click to reset. Keys: arrows read the cells, + and − zoom, 0 resets.'
const KEY_STEPS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
}

const cells = computed<HeatGrid>(() => grid ?? { x: [], y: [], values: [] })

function rangeOf(axis: Axis, centres: ArrayLike<number>): Range {
  const { min, max } = spanOf(centres, cells.value.cellSize)
  const lowest = axis.log && min <= 0 ? centres[0] || centres[1] || 0.1 : min
  return { min: axis.min ?? lowest, max: axis.max ?? max }
}

const view = useChart(() => {
  const [shown, scale, level] = [cells.value, colours, contour]
  const xRange = rangeOf(x, shown.x)
  return {
    x,
    y,
    xRange,
    yRange: rangeOf(y, shown.y),
    xLimits: xRange,
    besidePx: COLOUR_BAR_PX,
    draw: (chart) => drawHeat(chart, shown, scale, level),
  }
})

const picked = ref<{ column: number; row: number } | null>(null)

function point({ offsetX, offsetY }: PointerEvent): void {
  const { x, y, cellSize } = cells.value
  const column = cellAt(x, view.valueOf('x', offsetX), cellSize)
  const row = cellAt(y, view.valueOf('y', offsetY), cellSize)
  picked.value = { column, row }
}

function onKey(event: KeyboardEvent): void {
  const step = KEY_STEPS[event.key]
  if (!step) return view.onKey(event)
  event.preventDefault()
  const moved = (from: number | undefined, by: number, { length }: ArrayLike<number>): number =>
    from === undefined
      ? length >> 1
      : Math.max(0, Math.min(length - 1, from + by * (event.shiftKey ? 10 : 1)))
  picked.value = {
    column: moved(picked.value?.column, step[0], cells.value.x),
    row: moved(picked.value?.row, step[1], cells.value.y),
  }
}

const flagOf = (index: number): string | null => (grid?.flagged?.cells.has(index) ? grid.flagged.label : null)

const cursor = computed(() => {
  const area = view.area.value
  if (!area || !grid || !picked.value) return null
  const [atX, atY] = [grid.x[picked.value.column], grid.y[picked.value.row]]
  const [left, top] = [view.pixelOf('x', atX), view.pixelOf('y', atY)]
  if (!(left >= area.left && left <= area.right && top >= area.top && top <= area.bottom)) return null
  const index = picked.value.row * grid.x.length + picked.value.column
  const value = grid.values[index]
  const place = (at: number, { label, unit }: Axis): string =>
    `${label} ${unit === 'Hz' ? formatHz(at) : formatNumber(at, unit === 's' ? 2 : 1, unit)}`
  return {
    style: { left: `${left}px`, top: `${top}px` },
    sides: [
      2 * left > area.left + area.right ? 'before' : 'after',
      2 * top > area.top + area.bottom ? 'over' : 'under',
    ],
    value: flagOf(index) ?? (Number.isNaN(value) ? 'no figure' : formatNumber(value, 1, colours.unit)),
    places: [place(atX, x), place(atY, y)],
  }
})

/** One line per cell, which any tool can turn into a table. */
function csvRows(): Cell[][] {
  const { x: xs, y: ys, values } = cells.value
  const short = (value: number): Cell => (Number.isFinite(value) ? Number(value.toPrecision(6)) : null)
  const lines = Array.from(values, (value, index) => [
    short(xs[index % xs.length]),
    short(ys[Math.floor(index / xs.length)]),
    flagOf(index) ?? short(value),
  ])
  return [[x, y, colours].map(axisTitle), ...lines]
}
</script>

<template>
  <PlotFrame
    :title
    :simulated
    :view
    @png="savePng($event, view.canvas.value)"
    @csv="saveCsv($event, csvRows())"
  >
    <template #tools><slot name="tools" /> </template>
    <ChartCanvas
      :view
      :title
      :help="HELP"
      :empty="grid ? undefined : empty"
      @pointermove="point"
      @pointerleave="picked = null"
      @blur="picked = null"
      @keydown="onKey"
    >
      <div v-if="cursor" class="ring" :style="cursor.style">
        <output class="card" :class="cursor.sides">
          <strong>{{ cursor.value }}</strong>
          <span v-for="place in cursor.places" :key="place" class="muted">{{ place }}</span>
        </output>
      </div>
    </ChartCanvas>
  </PlotFrame>
</template>

<style scoped>
.ring {
  position: absolute;
  z-index: 2;
  width: 9px;
  height: 9px;
  border: 1.5px solid #fff;
  border-radius: 50%;
  box-shadow: 0 0 0 1px #000;
  translate: -50% -50%;
  pointer-events: none;
}

.over {
  bottom: 8px;
}

.under {
  top: 8px;
}
</style>
