<script setup lang="ts">
import type { ChartArea } from 'chart.js'
import { computed } from 'vue'
import { GATE_FADE_SHARE } from '#shared/signal/gate'
import type { ChartView } from '../../plots/use-chart'

/** The gate on a plot over time. `move` comes all through a drag, and `settle` at its end. */
const { gateMs, view, area, minMs, maxMs } = defineProps<{
  gateMs: number | null
  view: ChartView
  area: ChartArea
  minMs: number
  maxMs: number
}>()
const emit = defineEmits<{ move: [gateMs: number]; settle: [] }>()

const pixelOf = (ms: number): number => Math.min(area.right, Math.max(area.left, view.pixelOf('x', ms)))
const endPx = computed(() => (gateMs === null ? area.right : pixelOf(gateMs)))
const shade = computed(() => {
  const startPx = gateMs === null ? area.right : pixelOf(gateMs * (1 - GATE_FADE_SHARE))
  return { left: `${startPx}px`, width: `${area.right - startPx}px`, '--fade': `${endPx.value - startPx}px` }
})

function moveTo(ms: number): void {
  emit('move', Number(Math.min(maxMs, Math.max(minMs, ms)).toPrecision(3)))
}

function drag({ currentTarget, clientX, buttons, pointerId }: PointerEvent): void {
  if (!(currentTarget instanceof HTMLElement) || !currentTarget.offsetParent || buttons !== 1) return
  currentTarget.setPointerCapture(pointerId)
  moveTo(view.valueOf('x', clientX - currentTarget.offsetParent.getBoundingClientRect().left))
}

function nudge(factor: number): void {
  moveTo(factor * (gateMs ?? view.valueOf('x', area.right)))
  emit('settle')
}
</script>

<template>
  <div class="shade" :style="{ ...shade, top: `${area.top}px`, height: `${area.height}px` }" />
  <div
    class="handle"
    role="slider"
    tabindex="0"
    aria-label="Gate"
    :aria-valuemin="minMs"
    :aria-valuemax="maxMs"
    :aria-valuenow="gateMs ?? maxMs"
    data-help="Drag the gate, or use the arrow keys, to end the responses before late reflections."
    :style="{ left: `${endPx}px`, top: `${area.top}px`, height: `${area.height}px` }"
    @pointerdown="drag"
    @pointermove="($event.currentTarget as HTMLElement).hasPointerCapture($event.pointerId) && drag($event)"
    @lostpointercapture="emit('settle')"
    @keydown.left.prevent="nudge(1 / 1.05)"
    @keydown.right.prevent="nudge(1.05)"
  >
    <span :class="{ inside: endPx > area.left + 90 }">{{
      gateMs === null ? 'Drag to gate' : `Gate ${gateMs} ms`
    }}</span>
  </div>
</template>

<style scoped>
.shade {
  position: absolute;
  background: linear-gradient(to right, transparent, var(--page) var(--fade));
  opacity: 0.72;
  pointer-events: none;
}

.handle {
  position: absolute;
  z-index: 3;
  width: 14px;
  margin-left: -7px;
  background: linear-gradient(var(--accent), var(--accent)) center / 2px 100% no-repeat;
  cursor: ew-resize;
  touch-action: none;
  user-select: none;
}

span {
  position: absolute;
  left: 6px;
  padding: 1px 6px;
  border-radius: 3px;
  background: var(--accent);
  color: var(--on-accent);
  font-size: 11px;
  font-weight: 600;
  white-space: nowrap;
}

.inside {
  right: 6px;
  left: auto;
}
</style>
