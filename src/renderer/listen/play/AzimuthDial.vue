<script setup lang="ts">
import { useElementSize } from '@vueuse/core'
import { computed, reactive, useTemplateRef } from 'vue'
import { degrees, type Point, radians, wrapDegrees } from '#shared/geometry'
import { loudspeakerColour } from '../../plots/trace'
import { formatAzimuth } from '../../ui/format'
import HeadShape from '../../ui/HeadShape.vue'

/** A source on a ring round the head, seen from above. Azimuth runs anticlockwise from straight ahead. */
const { azimuthDeg } = defineProps<{
  azimuthDeg: number
  /** Whether the source is on the ring at all, and else which ears get it. */
  at: 'placed' | 'left' | 'both' | 'right'
  loudspeakers: readonly { readonly place: Point }[]
}>()
const emit = defineEmits<{ place: [azimuthDeg: number] }>()

const RING = 150
const VIEW = 410
const KEY_STEPS_DEG: Readonly<Record<string, number>> = {
  ArrowLeft: 5,
  ArrowUp: 5,
  ArrowRight: -5,
  ArrowDown: -5,
  PageUp: 45,
  PageDown: -45,
}
const TICKS_DEG = Array.from({ length: 24 }, (_, index) => wrapDegrees(15 * index))
const LABELS_DEG = TICKS_DEG.filter((angle) => angle % 45 === 0)

const point = (angleDeg: number, radius: number): { x: number; y: number } => ({
  x: -radius * Math.sin(radians(angleDeg)),
  y: -radius * Math.cos(radians(angleDeg)),
})
const inWords = computed(() => {
  if (azimuthDeg === 0) return 'straight ahead'
  if (Math.abs(azimuthDeg) === 180) return 'straight behind'
  return `${Math.abs(azimuthDeg)}° to the ${azimuthDeg > 0 ? 'left' : 'right'}`
})

const size = reactive(useElementSize(useTemplateRef('root')))
const scale = computed(() => Math.min(size.width, size.height) / VIEW || 1)

function follow({ type, currentTarget, pointerId, clientX, clientY }: PointerEvent): void {
  if (!(currentTarget instanceof Element)) return
  if (type === 'pointerdown') currentTarget.setPointerCapture(pointerId)
  if (!currentTarget.hasPointerCapture(pointerId)) return
  const { left, top, width, height } = currentTarget.getBoundingClientRect()
  const angleDeg = degrees(Math.atan2(left + width / 2 - clientX, top + height / 2 - clientY))
  emit('place', wrapDegrees(Math.round(angleDeg)))
}

function nudge(event: KeyboardEvent): void {
  const stepDeg = event.key === 'Home' ? -azimuthDeg : KEY_STEPS_DEG[event.key]
  if (stepDeg === undefined) return
  event.preventDefault()
  emit('place', wrapDegrees(azimuthDeg + stepDeg))
}
</script>

<template>
  <div
    ref="root"
    class="dial"
    role="slider"
    tabindex="0"
    aria-label="Azimuth of the source"
    aria-valuemin="-180"
    aria-valuemax="180"
    :aria-valuenow="azimuthDeg"
    :aria-valuetext="inWords"
    data-help="Drag the source round the head, or turn it with the arrow keys."
    @pointerdown.left="follow"
    @pointermove="follow"
    @keydown="nudge"
  >
    <svg :viewBox="`${-VIEW / 2} ${-VIEW / 2} ${VIEW} ${VIEW}`" aria-hidden="true">
      <circle class="ring" :r="RING" />
      <path
        v-for="angle in TICKS_DEG"
        :key="angle"
        class="tick"
        :d="`M0 ${-RING}v6`"
        :transform="`rotate(${angle})`"
      />
      <text v-for="angle in LABELS_DEG" :key="angle" v-bind="point(angle, RING + 33)">
        {{ formatAzimuth(angle) }}
      </text>
      <path
        v-for="({ place: { xM, yM } }, index) in loudspeakers"
        :key="index"
        :style="{ fill: `var(--${loudspeakerColour(index)})` }"
        d="M-6-122h12v10l3 4h-18l3-4z"
        :transform="`rotate(${-degrees(Math.atan2(yM, xM))})`"
      />
      <g :class="{ off: at !== 'placed' }" :transform="`rotate(${-azimuthDeg})`">
        <path class="ray" :d="`M0-44V${-RING}`" />
        <circle class="source" :cy="-RING" r="12" />
      </g>
      <HeadShape
        transform="scale(3.4)"
        :faded-ear="at === 'left' ? 'right' : at === 'right' ? 'left' : null"
      />
      <text class="reading" :y="Math.abs(azimuthDeg) > 110 ? -62 : 58">
        {{ at === 'placed' ? inWords : 'drag to place it' }}
      </text>
    </svg>
  </div>
</template>

<style scoped>
.dial {
  position: relative;
  min-height: 200px;
  border-radius: var(--radius);
  cursor: grab;
  touch-action: none;
  user-select: none;
}

svg {
  position: absolute;
  width: 100%;
  height: 100%;
}

svg * {
  vector-effect: non-scaling-stroke;
}

.ring,
.tick {
  fill: var(--sunken);
  stroke: var(--line-strong);
}

text {
  fill: var(--muted);
  /* Twelve pixels on the screen, whatever the drawing's scale. */
  font-size: calc(12px / v-bind(scale));
  text-anchor: middle;
  dominant-baseline: central;
}

.ray {
  stroke: var(--accent);
  stroke-dasharray: 3 4;
}

.source {
  fill: var(--accent);
  stroke: var(--panel);
  stroke-width: 3;
}

.reading {
  fill: var(--text);
}

.off {
  opacity: 0.25;
}
</style>
