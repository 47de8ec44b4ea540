<script setup lang="ts">
import { useElementSize } from '@vueuse/core'
import { computed, reactive, ref, useTemplateRef } from 'vue'
import { degrees, NOMINAL_POSE, type Point, type Pose, wrapDegrees } from '#shared/geometry'
import HeadShape from './HeadShape.vue'

type Corner = Pick<Point, 'xM' | 'yM'>

/**
 * Head and loudspeakers from above, with forward pointing up. The view takes in the head, the loudspeakers and
 * `extent`. Listening to `move` makes the loudspeakers draggable, and to `moveHead` the head. The slot draws
 * in pixels, through `at`, and shows through the head.
 */
const props = defineProps<{
  /** A pair is marked L and R, and more are numbered. */
  loudspeakers?: readonly { readonly name: string; readonly place: Point }[]
  pose?: Pose
  /** Drawn as outlines, for comparison. */
  otherPoses?: readonly Pose[]
  /** They are drawn as far as the view reaches. */
  walls?: { min: Corner; max: Corner } | null
  extent?: readonly Corner[]
  /** The index of the loudspeaker that is sounding or selected. */
  active?: number | null
  onMove?: (index: number, point: Point) => void
  onMoveHead?: (pose: Pose) => void
}>()

const HEAD_REACH_M = 0.14
const MARGIN_PX = 34
const GRAB_PX = 19
const KEY_STEPS: Readonly<Record<string, [number, number]>> = {
  ArrowUp: [1, 0],
  ArrowDown: [-1, 0],
  ArrowLeft: [0, 1],
  ArrowRight: [0, -1],
}
const KEY_TURNS_DEG: Readonly<Record<string, number>> = { q: 5, PageUp: 5, e: -5, PageDown: -5 }

/** A loudspeaker's index, or the head. */
type Movable = number | 'head'

const root = useTemplateRef('root')
const size = reactive(useElementSize(root))
const head = computed(() => props.pose ?? NOMINAL_POSE)
const places = computed(() => props.loudspeakers?.map(({ place }) => place) ?? [])
const dragged = ref<Movable | null>(null)

// The scale holds still during a drag, or the loudspeaker would run away from the pointer.
const frame = computed<{ xM: number; yM: number; pixelsPerM: number }>((previous) => {
  if (dragged.value !== null && previous) return previous
  const heads = [head.value, ...(props.otherPoses ?? [])].flatMap(({ xM, yM }) =>
    [-HEAD_REACH_M, HEAD_REACH_M].map((reach) => ({ xM: xM + reach, yM: yM + reach })),
  )
  const points = [...heads, ...places.value, ...(props.extent ?? [])]
  const [[back, front], [right, left]] = (['xM', 'yM'] as const).map((axis) =>
    [Math.min, Math.max].map((end) => end(...points.map((point) => point[axis]))),
  )
  const fit = Math.min(
    (size.height - 2 * MARGIN_PX) / (front - back),
    (size.width - 2 * MARGIN_PX) / (left - right),
  )
  return { xM: (back + front) / 2, yM: (left + right) / 2, pixelsPerM: Math.max(1, fit) }
})

function at({ xM, yM }: Corner): { x: number; y: number } {
  const centre = frame.value
  return {
    x: size.width / 2 - (yM - centre.yM) * centre.pixelsPerM,
    y: size.height / 2 - (xM - centre.xM) * centre.pixelsPerM,
  }
}

/** These are the colours of the loudspeakers' traces in the plots. */
const loudspeakerColour = (index: number): string => `var(--series-${(index + 1) % 8})`
const transformOf = (point: Corner, yawDeg: number): string =>
  `translate(${at(point).x} ${at(point).y}) rotate(${-yawDeg})`
const markOf = (index: number): string => (places.value.length === 2 ? 'LR'[index] : String(index + 1))
const bearing = (point: Corner): number => degrees(Math.atan2(point.yM, point.xM))
/** The head is drawn in centimetres, to scale unless that would make it a speck. */
const headScale = computed(() => `scale(${Math.max(0.8, frame.value.pixelsPerM / 100)})`)
const rulerM = computed(
  () => [5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02].find((m) => m * frame.value.pixelsPerM <= 90) ?? 0.01,
)

/** The circles by which close loudspeakers are grabbed shrink, so that each is its own. */
function grabPxOf(index: number): number {
  const own = at(places.value[index])
  const gaps = places.value
    .toSpliced(index, 1)
    .map((other) => Math.hypot(at(other).x - own.x, at(other).y - own.y))
  return Math.min(GRAB_PX, ...gaps.map((gap) => gap / 2))
}

function moveTo(moved: Movable, xM: number, yM: number): void {
  const snap = (metres: number): number => Math.round(200 * metres) / 200
  const corner = { xM: snap(xM), yM: snap(yM) }
  if (moved === 'head') props.onMoveHead?.({ ...head.value, ...corner })
  else props.onMove?.(moved, { ...places.value[moved], ...corner })
}

function grab(moved: Movable, event: PointerEvent): void {
  if (moved !== 'head' && !props.onMove) return
  dragged.value = moved
  root.value?.setPointerCapture(event.pointerId)
}

function drag({ clientX, clientY }: PointerEvent): void {
  if (dragged.value === null || !root.value) return
  const { left, top, width, height } = root.value.getBoundingClientRect()
  const { xM, yM, pixelsPerM } = frame.value
  const fromCentre = (pixels: number, span: number): number =>
    (Math.min(span, Math.max(0, pixels)) - span / 2) / pixelsPerM
  moveTo(dragged.value, xM - fromCentre(clientY - top, height), yM - fromCentre(clientX - left, width))
}

function nudge(moved: Movable, point: Point, event: KeyboardEvent): void {
  const step = KEY_STEPS[event.key]
  const turnDeg = moved === 'head' && KEY_TURNS_DEG[event.key]
  if (step || turnDeg) event.preventDefault()
  const metres = event.shiftKey ? 0.1 : 0.01
  if (step) moveTo(moved, point.xM + step[0] * metres, point.yM + step[1] * metres)
  if (turnDeg) props.onMoveHead?.({ ...head.value, yawDeg: wrapDegrees(head.value.yawDeg + turnDeg) })
}
</script>

<template>
  <div ref="root" class="top-view" @pointermove="drag" @lostpointercapture="dragged = null">
    <svg
      v-if="size.width > 0"
      :role="onMove || onMoveHead ? 'group' : 'img'"
      aria-label="Head and loudspeakers, seen from above"
    >
      <rect
        v-if="walls"
        class="walls"
        v-bind="at(walls.max)"
        :width="at(walls.min).x - at(walls.max).x"
        :height="at(walls.min).y - at(walls.max).y"
      />
      <slot :at :pixels-per-m="frame.pixelsPerM" />
      <line
        v-for="(point, index) in places"
        :key="index"
        class="ray"
        :x1="at(point).x"
        :y1="at(point).y"
        :x2="at(head).x"
        :y2="at(head).y"
      />
      <HeadShape
        v-for="(each, index) in [...(otherPoses ?? []), head]"
        :key="index"
        :ghost="each !== head"
        :fill-opacity="$slots.default ? 0.45 : 1"
        :transform="`${transformOf(each, each.yawDeg)} ${headScale}`"
      />
      <circle
        v-if="onMoveHead"
        class="movable head-handle"
        tabindex="0"
        role="button"
        aria-label="Move the head with the arrow keys, and turn it with Q and E"
        r="12"
        :transform="`${transformOf(head, 0)} ${headScale}`"
        @pointerdown="grab('head', $event)"
        @keydown="nudge('head', head, $event)"
      />
      <g
        v-for="({ name, place: point }, index) in loudspeakers"
        :key="index"
        class="speaker"
        :class="{ active: active === index, movable: onMove }"
        :style="{ color: loudspeakerColour(index) }"
        v-bind="
          onMove && {
            tabindex: 0,
            role: 'button',
            'aria-label': `Move ${name}, marked ${markOf(index)}, with the arrow keys`,
          }
        "
        @pointerdown="grab(index, $event)"
        @keydown="nudge(index, point, $event)"
      >
        <title v-if="!onMove">{{ name }}</title>
        <g :transform="transformOf(point, bearing(point))">
          <circle :r="grabPxOf(index)" cy="-7" />
          <path d="M-8-15h16v14l3 5h-22l3-5z" />
          <text :transform="`translate(0 -7) rotate(${bearing(point)})`">{{ markOf(index) }}</text>
        </g>
      </g>
      <g class="ruler" :transform="`translate(10 ${size.height - 8})`">
        <path :d="`M0-4V0H${rulerM * frame.pixelsPerM}V-4`" />
        <text :x="rulerM * frame.pixelsPerM + 5">
          {{ rulerM < 1 ? `${100 * rulerM} cm` : `${rulerM} m` }}
        </text>
      </g>
    </svg>
  </div>
</template>

<style scoped>
.top-view {
  position: relative;
  min-height: 140px;
  touch-action: none;
  user-select: none;
}

svg {
  position: absolute;
  width: 100%;
  height: 100%;
}

.walls {
  fill: var(--sunken);
  stroke: var(--line-strong);
  stroke-width: 2;
}

.ray {
  stroke: var(--line-strong);
  stroke-dasharray: 3 4;
}

.speaker {
  fill: currentColor;
  outline: none;
}

.speaker circle {
  opacity: 0;
}

.movable {
  cursor: grab;
}

.head-handle {
  fill: transparent;
  vector-effect: non-scaling-stroke;
  outline: none;
}

.head-handle:focus-visible,
.movable:focus-visible path {
  stroke: var(--text);
  stroke-width: 2;
}

:is(.active, .movable:hover, .movable:focus-visible) circle {
  opacity: 0.25;
}

.speaker text {
  fill: var(--panel);
  font-size: 11px;
  font-weight: 700;
  text-anchor: middle;
  dominant-baseline: central;
}

.ruler {
  fill: var(--muted);
  font-size: 11px;
}

/* A wall may pass behind it. */
.ruler text {
  paint-order: stroke;
  stroke: var(--panel);
  stroke-width: 3;
}

.ruler path {
  fill: none;
  stroke: var(--muted);
}
</style>
