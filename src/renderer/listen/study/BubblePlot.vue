<script setup lang="ts">
import { computed, ref } from 'vue'
import { counted } from '#shared/counted'
import { type Answer, type Bubble, bubblesOf } from '#shared/study/scores'
import ChartCanvas from '../../plots/ChartCanvas.vue'
import PlotFrame from '../../plots/PlotFrame.vue'
import { saveCsv, savePng } from '../../plots/save'
import { useChart } from '../../plots/use-chart'
import { formatAzimuth } from '../../ui/format'
import { drawBubbles, OUTCOMES, type PlacedBubble } from './draw-bubbles'

const { answers, azimuthsDeg, synthetic } = defineProps<{
  title: string
  answers: readonly Answer[]
  azimuthsDeg: readonly number[]
  synthetic: boolean
}>()

const bubbles = computed(() => bubblesOf(answers))
const pointed = ref<Bubble>()
let placed: PlacedBubble[] = []

const view = useChart(() => {
  const shown = bubbles.value
  // There is room for the outer bubbles.
  const range = { min: Math.min(-135, ...azimuthsDeg) - 25, max: 205 }
  return {
    x: { label: 'Played, to the left', unit: '°', tickStep: 45 },
    y: { label: 'Answered', unit: '°', tickStep: 45 },
    xRange: range,
    yRange: range,
    xLimits: range,
    draw: (chart) => void (placed = drawBubbles(chart, shown, azimuthsDeg)),
  }
})

function point({ offsetX, offsetY }: PointerEvent): void {
  pointed.value = placed.find(({ x, y, radius }) => Math.hypot(x - offsetX, y - offsetY) < radius + 4)
}

const describe = (bubble: Bubble): string =>
  `${formatAzimuth(bubble.playedDeg)} heard at ${formatAzimuth(bubble.answeredDeg)}: ${counted(bubble.count, 'answer')}, ${Math.round(100 * bubble.share)} %`
const labelled = (title: string): string => (synthetic ? `Synthetic answers: ${title}` : title)
const legend = Object.values(OUTCOMES)

function saveTable(title: string): void {
  const rows = bubbles.value.map((each) => [each.playedDeg, each.answeredDeg, each.count, each.share])
  saveCsv(labelled(title), [['Played (°)', 'Answered (°)', 'Count', 'Share'], ...rows])
}
</script>

<template>
  <PlotFrame
    :title
    :view
    :simulated="false"
    @png="savePng(labelled($event), view.canvas.value, legend)"
    @csv="saveTable"
  >
    <p class="row small muted">
      <span v-if="pointed" class="ellipsis">{{ describe(pointed) }}</span>
      <template v-else>
        <span v-for="{ label, colour } in legend" :key="label">
          <span :style="{ color: `var(--${colour})` }" aria-hidden="true">●</span> {{ label }}
        </span>
      </template>
    </p>
    <ChartCanvas
      :view
      :title="`played against answered. ${bubbles.map(describe).join('. ')}`"
      help="A bubble's area is its share of the trials played from that direction. Positive angles are to the left."
      @pointermove="point"
      @pointerleave="pointed = undefined"
      @keydown="view.onKey"
    />
  </PlotFrame>
</template>
