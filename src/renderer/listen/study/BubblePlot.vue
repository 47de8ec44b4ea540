<script setup lang="ts">
import { computed, ref, useTemplateRef, watchPostEffect } from 'vue'
import { counted } from '#shared/counted'
import { type Answer, type Bubble, bubblesOf } from '#shared/study/scores'
import PlotFrame from '../../plots/PlotFrame.vue'
import { saveCsv, savePng } from '../../plots/save'
import { isDark } from '../../plots/theme'
import { formatAzimuth } from '../../ui/format'
import { useSize } from '../../ui/use-size'
import { drawBubbles, OUTCOMES, type PlacedBubble } from './draw-bubbles'

const { answers, azimuthsDeg, synthetic } = defineProps<{
  title: string
  answers: readonly Answer[]
  azimuthsDeg: readonly number[]
  synthetic: boolean
}>()

const canvas = useTemplateRef('canvas')
const size = useSize(canvas)
const bubbles = computed(() => bubblesOf(answers))
const pointed = ref<Bubble>()
let placed: PlacedBubble[] = []

watchPostEffect(() => {
  void isDark.value
  if (canvas.value && size.width > 0) placed = drawBubbles(canvas.value, bubbles.value, azimuthsDeg)
})

function point({ offsetX, offsetY }: PointerEvent): void {
  pointed.value = placed.find(({ x, y, radius }) => Math.hypot(x - offsetX, y - offsetY) < radius + 4)
}

const describe = (bubble: Bubble): string =>
  `${formatAzimuth(bubble.playedDeg)} heard at ${formatAzimuth(bubble.answeredDeg)}: ${counted(bubble.count, 'answer')}, ${Math.round(100 * bubble.share)} %`
const labelled = (title: string): string => (synthetic ? `Synthetic answers: ${title}` : title)
const legend = Object.values(OUTCOMES).map((outcome) => ({ ...outcome, x: [], y: [] }))

function saveTable(title: string): void {
  const rows = bubbles.value.map((each) => [each.playedDeg, each.answeredDeg, each.count, each.share])
  saveCsv(labelled(title), [['Played (°)', 'Answered (°)', 'Count', 'Share'], ...rows])
}
</script>

<template>
  <PlotFrame :title :simulated="false" @png="savePng(labelled($event), canvas, legend)" @csv="saveTable">
    <p class="row small muted legend">
      <span v-if="pointed" class="ellipsis">{{ describe(pointed) }}</span>
      <template v-else>
        <span v-for="{ label, colour } in legend" :key="label"
          ><i :style="{ background: `var(--${colour})` }" />{{ label }}</span
        >
      </template>
    </p>
    <div class="grow plot">
      <canvas
        ref="canvas"
        role="img"
        :aria-label="`Played against answered. ${bubbles.map(describe).join('. ')}`"
        data-help="A bubble's area is its share of the trials played from that direction. Positive angles are to the left."
        @pointermove="point"
        @pointerleave="pointed = undefined"
      />
    </div>
  </PlotFrame>
</template>

<style scoped>
.legend {
  gap: 12px;
  padding-left: 4px;
}

i {
  display: inline-block;
  width: 9px;
  height: 9px;
  margin-right: 5px;
  border-radius: 50%;
}

.plot {
  position: relative;
}

canvas {
  position: absolute;
  width: 100%;
  height: 100%;
}
</style>
