<script setup lang="ts">
import { computed, useTemplateRef } from 'vue'
import { radians, wrapDegrees } from '#shared/geometry'
import HeadShape from '../../ui/HeadShape.vue'
import { directionName, LANDMARKS } from './directions'

/** The directions round a head seen from above, nose up. It grows to fill a column, with the slot at its centre. */
const { azimuthsDeg, waiting } = defineProps<{
  azimuthsDeg: readonly number[]
  /** Ignores choices, but keeps the keyboard's focus. */
  waiting?: boolean
  marked?: number | null
}>()
const emit = defineEmits<{ choose: [direction: number] }>()

const RADIUS_PERCENT = 40
const LARGEST_BUTTON_PERCENT = 17
const ARROW_STEPS: Partial<Record<string, number>> = {
  ArrowRight: 1,
  ArrowDown: 1,
  ArrowLeft: -1,
  ArrowUp: -1,
}

const root = useTemplateRef('root')
const clockwiseDeg = (azimuthDeg: number): number => (360 - azimuthDeg) % 360
const places = computed(() =>
  azimuthsDeg
    .map((azimuthDeg, direction) => ({
      azimuthDeg,
      direction,
      style: {
        left: `${50 - RADIUS_PERCENT * Math.sin(radians(azimuthDeg))}%`,
        top: `${50 - RADIUS_PERCENT * Math.cos(radians(azimuthDeg))}%`,
      },
    }))
    .sort((a, b) => clockwiseDeg(a.azimuthDeg) - clockwiseDeg(b.azimuthDeg)),
)
const buttonPercent = computed(() => {
  const gapsDeg = azimuthsDeg.flatMap((a, index) =>
    azimuthsDeg.slice(index + 1).map((b) => Math.abs(wrapDegrees(a - b))),
  )
  return Math.min(LARGEST_BUTTON_PERCENT, 1.9 * RADIUS_PERCENT * Math.sin(radians(Math.min(...gapsDeg)) / 2))
})

function choose(direction: number): void {
  if (!waiting && direction >= 0) emit('choose', direction)
}

function onKey({ key, repeat }: KeyboardEvent): void {
  const [azimuthDeg, step] = [LANDMARKS.find(({ digit }) => digit === key)?.azimuthDeg, ARROW_STEPS[key]]
  if (azimuthDeg !== undefined && !repeat) choose(azimuthsDeg.indexOf(azimuthDeg))
  if (!step) return
  const buttons = [...(root.value?.querySelectorAll('button') ?? [])]
  const current = buttons.findIndex((button) => button === document.activeElement)
  buttons.at(current < 0 ? 0 : (current + step) % buttons.length)?.focus()
}

defineExpose({ onKey })
</script>

<template>
  <div class="grow room">
    <div
      ref="root"
      class="ring"
      role="group"
      aria-label="Directions"
      :style="{ '--button': `${buttonPercent}cqw` }"
    >
      <svg viewBox="-50 -50 100 100" aria-hidden="true">
        <circle :r="RADIUS_PERCENT" />
        <HeadShape />
      </svg>
      <button
        v-for="{ azimuthDeg, direction, style } in places"
        :key="azimuthDeg"
        type="button"
        :style
        :class="{ marked: direction === marked }"
        :aria-disabled="waiting"
        @click="choose(direction)"
        @keydown.enter="$event.repeat && $event.preventDefault()"
      >
        {{ directionName(azimuthDeg) }}
      </button>
      <div class="centre"><slot /></div>
    </div>
  </div>
</template>

<style scoped>
.room {
  display: grid;
  place-items: center;
  width: 100%;
  container-type: size;
}

.centre {
  position: absolute;
  top: 50%;
  left: 50%;
  display: flex;
  color: var(--accent);
  translate: -50% -50%;
}

.ring {
  position: relative;
  width: 100cqmin;
  aspect-ratio: 1;
  container-type: inline-size;
}

svg {
  display: block;
}

circle {
  fill: none;
  stroke: var(--line-strong);
  stroke-width: 0.35;
}

button {
  position: absolute;
  width: var(--button);
  height: var(--button);
  padding: calc(var(--button) / 7);
  border: 2px solid var(--accent);
  border-radius: 50%;
  background: var(--panel);
  font-size: max(10px, var(--button) / 6);
  font-weight: 500;
  line-height: 1.15;
  translate: -50% -50%;
}

button:hover {
  background: var(--accent-soft);
}

button:focus-visible {
  outline-width: 3px;
  outline-offset: 3px;
}

button[aria-disabled='true'] {
  border-color: var(--line-strong);
  background: var(--panel);
  color: var(--muted);
  cursor: default;
}

button.marked {
  border-color: var(--accent);
  background: var(--accent);
  color: var(--on-accent);
}
</style>
