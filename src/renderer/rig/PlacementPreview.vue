<script setup lang="ts">
import { computed } from 'vue'
import type { PlacementPreview } from '#shared/scoring/placement-preview'
import type { Plant } from '#shared/signal/paths'
import { ENVIRONMENTS, type Scene, sceneProblem } from '#shared/simulation/scenes'
import { useRemote } from '../lab/use-remote'
import MovementMap from '../parts/MovementMap.vue'
import { seatedFigure, sweetSpotFigure } from '../parts/seated-figures'
import FrequencyPlot from '../plots/FrequencyPlot.vue'
import {
  CONDITION_PLOT,
  conditionTraces,
  SHADOWING_PLOT,
  shadowingTraces,
  type Shown,
  shownPlant,
} from '../plots/plant-traces'
import { useRig } from '../stores/rig'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import { formatDb } from '../ui/format'
import { samePlaces } from './pairs'

/** What the simulator makes of `scene`, which is ahead of the rig during a drag. The slot is the first of the plots. */
const { scene } = defineProps<{ scene: Scene }>()

/** Beyond these the head's data is noise. */
const RELIABLE_HZ = [100, 18000] as const

const rig = useRig()
const isEnclosed = computed(() => ENVIRONMENTS[scene.environment].box !== null)
const problem = computed(() => sceneProblem(scene))

// The direct sound is quick enough to follow a drag. Reflections are added once the drag rests.
const request = (wanted: Scene): { scene: Scene } | null =>
  problem.value || sceneProblem(wanted) ? null : { scene: wanted }
const direct = useRemote('simulation.preview', () => request({ ...scene, environment: 'free-field' }))
const reflected = useRemote('simulation.preview', () =>
  isEnclosed.value ? request({ ...scene, loudspeakers: rig.loudspeakers }) : null,
)
const error = computed(() =>
  problem.value
    ? `${problem.value} Move it, or choose a preset or another environment.`
    : (direct.error ?? reflected.error),
)

const main = computed(() => (isEnclosed.value ? reflected : direct).value)
const outdated = computed(() => {
  const shown = main.value?.scene
  return shown?.environment !== scene.environment || !samePlaces(shown.loudspeakers, scene.loudspeakers)
})
const behind = computed(() => isEnclosed.value && outdated.value && !problem.value && !reflected.error)
const empty = computed(() => (error.value ? 'Nothing to show.' : 'Working…'))

const figures = computed<Figure[]>(() => {
  const shown = behind.value ? null : main.value
  const figure = (label: string, help: string, of: (preview: PlacementPreview | null) => string): Figure => ({
    label,
    help,
    value: of(shown),
    note: isEnclosed.value ? `direct sound: ${of(direct.value)}` : 'simulated',
  })
  return [
    seatedFigure(shown?.seated),
    figure(
      'Measured head',
      'Effective separation with seated filters at their defaults, predicted on design data: a ceiling, not a result.',
      (preview) => formatDb(preview?.indices.effectiveDb),
    ),
    sweetSpotFigure(shown?.seated),
    figure(
      'Colouration σ',
      'What is left of peaks and dips once those filters meet their boost limit.',
      (preview) => formatDb(preview?.indices.colourationDb),
    ),
  ]
})

function asShown(name: string, plant: Plant | undefined): Shown[] {
  const names = scene.loudspeakers.map((each) => each.name)
  return plant ? [{ ...shownPlant(name, plant, null, names), reliable: RELIABLE_HZ }] : []
}
const ofDirect = computed(() => asShown('Direct sound', direct.value?.plant))
const ofWhole = computed(() =>
  isEnclosed.value && !outdated.value ? asShown('With reflections', reflected.value?.plant) : [],
)

// The direct sound is dashed wherever there are reflections to compare it with.
const condition = computed(() => [
  ...conditionTraces(ofWhole.value),
  ...conditionTraces(ofDirect.value).map((trace) => ({ ...trace, dashed: isEnclosed.value })),
])
const shadowing = computed(() => {
  const [whole, alone] = [ofWhole.value, ofDirect.value].map(shadowingTraces)
  if (!isEnclosed.value) return alone
  // Twice the curves of more than a pair would hide each other, so the direct sound then gives way.
  if (whole.length > 2) return whole
  return [...whole, ...alone.map((trace) => ({ ...trace, dashed: true, label: `${trace.label}, direct` }))]
})
</script>

<template>
  <MessageBox severity="error" :text="error" />
  <FigureStrip :figures />
  <div class="plot-grid">
    <slot />
    <MovementMap
      title="Seated filters on the simulated head"
      :class="{ behind }"
      :aria-busy="behind"
      :map="main?.movement.map ?? null"
      figure="effectiveDb"
      simulated
      :empty
    />
    <FrequencyPlot v-bind="SHADOWING_PLOT" :traces="shadowing" simulated :empty />
    <FrequencyPlot v-bind="CONDITION_PLOT" :traces="condition" simulated :empty />
  </div>
</template>

<style scoped>
.behind :deep(canvas) {
  opacity: 0.4;
}
</style>
