import { Chart, type ChartArea, type ChartOptions } from 'chart.js'
import zoomPlugin from 'chartjs-plugin-zoom'
import { onMounted, onUnmounted, type Ref, ref, type ShallowRef, shallowRef, watch } from 'vue'
import { type Range, scaleOptions } from './scales'
import { isDark } from './theme'
import type { Axis } from './trace'

export interface ChartSource {
  readonly x: Axis
  readonly y: Axis
  readonly xRange: Range
  readonly yRange: Range
  /** How far the user can zoom out and pan. */
  readonly xLimits: Range
  /** Room to draw in at the right of the axes. What is drawn there is in the PNG too. */
  readonly besidePx?: number
  readonly draw: (chart: Chart) => void
}

export interface ChartView {
  readonly canvas: Readonly<ShallowRef<HTMLCanvasElement | null>>
  /** The template ref of the canvas. */
  attach(element: unknown): void
  /** The plotting area in CSS pixels. A new value comes with every redraw of the axes. */
  readonly area: Readonly<ShallowRef<ChartArea | null>>
  readonly zoomed: Readonly<Ref<boolean>>
  pixelOf(axis: 'x' | 'y', value: number): number
  valueOf(axis: 'x' | 'y', pixel: number): number
  resetZoom(): void
  onKey(event: KeyboardEvent): void
}

const KEY_PAN_PX = 40
const KEY_ZOOM = 1.25

/** Axes that zoom and pan, round whatever `source` draws. The user's view survives new data. */
export function useChart(source: () => ChartSource): ChartView {
  const canvas = shallowRef<HTMLCanvasElement | null>(null)
  let chart: Chart | undefined
  let draw: ChartSource['draw'] | undefined
  const area = shallowRef<ChartArea | null>(null)
  const zoomed = ref(false)
  const resets = ref(0)
  let automatic: Record<'x' | 'y', Range> | undefined

  /** The range that the user has zoomed or panned to on this axis, if any. */
  function chosen(axis: 'x' | 'y'): Range | undefined {
    const scale = chart?.scales[axis]
    const moved =
      scale && automatic && (scale.min !== automatic[axis].min || scale.max !== automatic[axis].max)
    return moved && zoomed.value ? { min: scale.min, max: scale.max } : undefined
  }

  function optionsOf({ x, y, xRange, yRange, xLimits, besidePx = 0 }: ChartSource): ChartOptions {
    const scales = { x: scaleOptions(x, chosen('x') ?? xRange), y: scaleOptions(y, chosen('y') ?? yRange) }
    automatic = { x: xRange, y: yRange }
    const onMove = (): void => void (zoomed.value = true)
    return {
      animation: false,
      maintainAspectRatio: false,
      events: [],
      layout: { padding: { top: 6, right: 8 + besidePx }, autoPadding: false },
      scales,
      plugins: {
        zoom: {
          limits: { x: { ...xLimits, minRange: x.log ? 1 : (xLimits.max - xLimits.min) / 1e5 } },
          pan: { enabled: true, mode: 'x', scaleMode: 'y', onPan: onMove },
          zoom: { wheel: { enabled: true }, mode: 'x', scaleMode: 'y', onZoom: onMove },
        },
      },
    }
  }

  onMounted(() => {
    if (!canvas.value) return
    chart = new Chart(canvas.value, {
      type: 'scatter',
      data: { datasets: [] },
      // Chart.js cannot change the type of a scale later on.
      options: optionsOf(source()),
      plugins: [
        zoomPlugin,
        {
          id: 'content',
          afterLayout: ({ chartArea }) => void (area.value = { ...chartArea }),
          afterDatasetsDraw: (target) => draw?.(target),
        },
      ],
    })
    watch(
      [source, isDark, resets],
      ([current]) => {
        if (!chart) return
        draw = current.draw
        chart.options = optionsOf(current)
        chart.update('none')
      },
      { immediate: true },
    )
    void document.fonts.ready.then(() => chart?.update('none'))
  })
  onUnmounted(() => {
    chart?.destroy()
    chart = undefined
  })

  function resetZoom(): void {
    zoomed.value = false
    resets.value++
  }

  const keys: Readonly<Record<string, () => void>> = {
    '+': () => chart?.zoom({ x: KEY_ZOOM, y: 1 }),
    '=': () => chart?.zoom({ x: KEY_ZOOM, y: 1 }),
    '-': () => chart?.zoom({ x: 1 / KEY_ZOOM, y: 1 }),
    ArrowLeft: () => chart?.pan({ x: KEY_PAN_PX }),
    ArrowRight: () => chart?.pan({ x: -KEY_PAN_PX }),
    ArrowUp: () => chart?.pan({ y: KEY_PAN_PX }),
    ArrowDown: () => chart?.pan({ y: -KEY_PAN_PX }),
    '0': resetZoom,
  }

  return {
    canvas,
    attach: (element) => void (canvas.value = element instanceof HTMLCanvasElement ? element : null),
    area,
    zoomed,
    resetZoom,
    pixelOf: (axis, value) => (area.value && chart?.scales[axis].getPixelForValue(value)) ?? NaN,
    valueOf: (axis, pixel) => (area.value && chart?.scales[axis].getValueForPixel(pixel)) ?? NaN,
    onKey(event) {
      if (event.ctrlKey || event.metaKey || !Object.hasOwn(keys, event.key)) return
      event.preventDefault()
      keys[event.key]()
    },
  }
}
