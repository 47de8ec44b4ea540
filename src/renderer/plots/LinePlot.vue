<script setup lang="ts">
import { Pin } from '@lucide/vue'
import { computed, reactive, ref } from 'vue'
import { formatHz, formatNumber } from '../ui/format'
import ChartCanvas from './ChartCanvas.vue'
import { drawTraces } from './draw'
import { emphasised, type LegendEntry, legendOf, onSide } from './legend'
import PinsDialog from './PinsDialog.vue'
import PlotFrame from './PlotFrame.vue'
import { saveCsv, savePng, traceRows } from './save'
import { extentOf, valueRange } from './scales'
import { useSimulated } from './simulated'
import { smoothedTrace } from './smoothing'
import { type Axis, type Guide, type Trace, valueAt } from './trace'
import { useChart } from './use-chart'
import { usePins } from './use-pins'

const {
  title,
  traces,
  octaves = 0,
  x,
  y,
  guides = [],
  simulated = undefined,
} = defineProps<{
  title: string
  traces: readonly Trace[]
  /** Traces are smoothed over this width, unless it is 0. */
  octaves?: number
  x: Axis
  y: Axis
  guides?: readonly Guide[]
  /** Whether saved files say that the data is simulated. By default that follows the rig. */
  simulated?: boolean
  /** Shown when there are no traces. */
  empty?: string
}>()

const HELP =
  'Scroll to zoom, over the left axis for its scale. Drag to pan, double-click to reset. Keys: + and − zoom, arrows pan, 0 resets.'

/** A longer legend stands beside the plot, so that it takes none of its height. */
const MOST_ENTRIES_ABOVE = 6

const pins = usePins(() => ({ title, x, y }))
const choosingPins = ref(false)
const isSimulated = useSimulated(() => simulated)

const sides = computed(() => [...new Set(traces.flatMap(({ side }) => side ?? []))])
/** The index of the side on show. One past the last shows them all. */
const sideIndex = ref(0)
const own = computed(() => onSide(traces, sides.value.at(sideIndex.value)))
const drawn = computed(() => [...own.value, ...pins.traces].map((trace) => smoothedTrace(trace, octaves)))

const hidden = reactive(new Set<string>())
const pointed = ref<string | null>(null)
const legend = computed(() => legendOf(drawn.value))
const named = computed(() => legend.value.filter(({ label }) => !hidden.has(label)))
const shown = computed(() => emphasised(named.value, pointed.value))

const view = useChart(() => {
  const [visible, lines, extent] = [shown.value, guides, extentOf(drawn.value, x)]
  const xRange = { min: x.min ?? extent.min, max: x.max ?? extent.max }
  return {
    x,
    y,
    xRange,
    yRange: valueRange(visible, y, xRange),
    xLimits: { min: Math.min(xRange.min, extent.min), max: Math.max(xRange.max, extent.max) },
    draw: (chart) => drawTraces(chart, visible, lines),
  }
})

const pointerPx = ref<number | null>(null)
const cursor = computed(() => {
  const [area, left] = [view.area.value, pointerPx.value]
  if (!area || left === null || left < area.left || left > area.right || drawn.value.length === 0) return null
  const at = view.valueOf('x', left)
  const digits = (value: number, unit: string): string =>
    formatNumber(
      value,
      unit.startsWith('dB') || unit === '°'
        ? 1
        : Math.max(0, Math.min(6, 3 - Math.floor(Math.log10(Math.abs(value) || 1)))),
      unit,
    )
  return {
    line: { left: `${left}px`, top: `${area.top}px`, height: `${area.height}px` },
    side: left > (area.left + area.right) / 2 ? 'before' : 'after',
    at: x.unit === 'Hz' ? formatHz(at) : digits(at, x.unit),
    values: named.value.map((entry) => {
      // A group's values come in the order of the named traces above them, with the unit after the last.
      const texts = entry.traces.map((trace) => digits(valueAt(trace, at), y.unit))
      const bare = texts.map((text, index) =>
        index < texts.length - 1 ? text.replace(y.unit, '').trim() : text,
      )
      return { trace: entry, text: bare.join(' · ') }
    }),
  }
})

function isAbove({ traces: [{ isBound, y: bound }] }: LegendEntry): boolean {
  const area = view.area.value
  return Boolean(isBound && area && Math.min(...Array.from(bound)) > view.valueOf('y', area.top))
}

function toggle(label: string): void {
  if (!hidden.delete(label)) hidden.add(label)
}

/** By keyboard the cursor stands in the middle, and the plot pans under it. */
function onKey(event: KeyboardEvent): void {
  view.onKey(event)
  if (event.defaultPrevented && view.area.value)
    pointerPx.value = (view.area.value.left + view.area.value.right) / 2
}
</script>

<template>
  <PlotFrame
    :title
    :simulated="isSimulated || pins.anySimulated"
    :view
    @png="savePng($event, view.canvas.value, named)"
    @csv="saveCsv($event, traceRows(shown, x, y))"
  >
    <template #tools>
      <slot name="tools" />
      <SelectField
        v-if="sides.length > 1"
        v-model="sideIndex"
        label="Side"
        layout="bare"
        help="The paths of many loudspeakers are drawn one side at a time."
        :options="[...sides, 'Both'].map((label, value) => ({ value, label }))"
      />
    </template>
    <template #actions>
      <AppButton variant="quiet" :icon="Pin" @click="choosingPins = true">Pin traces</AppButton>
    </template>
    <template #settings>
      <slot name="settings" />
      <SwitchField
        v-for="{ label } in legend"
        :key="label"
        :label
        :model-value="!hidden.has(label)"
        @update:model-value="toggle(label)"
        @focusin="pointed = label"
        @focusout="pointed = null"
      />
    </template>
    <PinsDialog
      v-if="choosingPins"
      :pins
      :own
      :drawn
      :x
      :y
      :simulated="isSimulated"
      @close="choosingPins = false"
    />
    <div class="grow body" :class="{ beside: legend.length > MOST_ENTRIES_ABOVE }">
      <ul v-if="legend.length > 1 || pins.traces.length > 0" class="legend" aria-label="Legend" tabindex="0">
        <li
          v-for="trace in legend"
          :key="trace.label"
          class="row"
          :class="{ hidden: hidden.has(trace.label) }"
          :title="trace.label"
          @pointerenter="pointed = trace.label"
          @pointerleave="pointed = null"
        >
          <i :style="{ color: `var(--${trace.colour})` }" :class="{ dashed: trace.dashed }" />
          <Pin v-if="trace.pinned" :size="11" />
          <span class="ellipsis">{{ trace.label }}{{ isAbove(trace) ? ', above the plot' : '' }}</span>
        </li>
      </ul>
      <ChartCanvas
        :view
        :title
        :help="HELP"
        :empty="drawn.length === 0 ? empty : undefined"
        @pointermove="pointerPx = $event.offsetX"
        @pointerleave="pointerPx = null"
        @blur="pointerPx = null"
        @keydown="onKey"
      >
        <slot v-if="view.area.value" :view :area="view.area.value" />
        <div v-if="cursor" class="cursor" :style="cursor.line">
          <output class="card" :class="cursor.side">
            <strong>{{ cursor.at }}</strong>
            <span v-for="{ trace, text } in cursor.values" :key="trace.label" class="row">
              <i :style="{ color: `var(--${trace.colour})` }" :class="{ dashed: trace.dashed }" />
              <span class="grow ellipsis muted">{{ trace.label }}</span>
              <span class="number">{{ text }}</span>
            </span>
          </output>
        </div>
      </ChartCanvas>
    </div>
  </PlotFrame>
</template>

<style scoped>
.body {
  display: flex;
  flex-direction: column;
}

.beside {
  flex-direction: row-reverse;
}

.beside .legend {
  display: block;
  contain: size;
  width: min(150px, 30%);
}

.legend {
  display: flex;
  flex-wrap: wrap;
  gap: 0 12px;
  flex: none;
  overflow-y: auto;
  padding-left: 4px;
  color: var(--muted);
  font-size: 11.5px;
}

.row {
  gap: 5px;
  max-width: 360px;
}

.hidden {
  text-decoration: line-through;
}

i {
  flex: none;
  width: 14px;
  border-top: 2px solid;
}

.dashed {
  border-top-style: dashed;
}

.cursor {
  position: absolute;
  z-index: 2;
  border-left: 1px solid var(--muted);
  pointer-events: none;
}

output {
  top: 2px;
}
</style>
