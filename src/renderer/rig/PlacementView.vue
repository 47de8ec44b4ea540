<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { distanceBetween, type Point, type SpeakerPair } from '#shared/geometry'
import type { PlacementPreview } from '#shared/maps/placement-preview'
import { mainPairOf } from '#shared/rig/loudspeakers'
import { AXES, ENVIRONMENTS, type Scene, sceneProblem, SPEAKER_PRESETS } from '#shared/simulation/scenes'
import { edit } from '../lab/edit'
import { useRemote } from '../lab/use-remote'
import { useRig } from '../stores/rig'
import AppBadge from '../ui/AppBadge.vue'
import { optionsOf } from '../ui/field'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import { formatDb, formatWidth } from '../ui/format'
import MessageBox from '../ui/MessageBox.vue'
import PanelSection from '../ui/PanelSection.vue'
import SelectField from '../ui/SelectField.vue'
import SwitchField from '../ui/SwitchField.vue'
import ViewLayout from '../ui/ViewLayout.vue'
import MovementMap from '../parts/MovementMap.vue'
import PlacementPlots from './PlacementPlots.vue'
import PlacementStage from './PlacementStage.vue'
import SimulatorLimits from '../parts/SimulatorLimits.vue'
import SpeakerFields from './SpeakerFields.vue'
import { usePlacement } from './use-placement'

const rig = useRig()
const { scene, stored, refusal, place } = usePlacement()
const box = computed(() => ENVIRONMENTS[scene.value.environment].box)
const problem = computed(() => sceneProblem(scene.value))

const mirrored = (point: Point): Point => ({ ...point, yM: -point.yM })
const samePair = (a: SpeakerPair, b: SpeakerPair): boolean =>
  distanceBetween(a.left, b.left) + distanceBetween(a.right, b.right) < 1e-6

const symmetric = ref(false)
const isSymmetric = ({ left, right }: SpeakerPair): boolean => distanceBetween(mirrored(left), right) < 1e-6
watch(
  () => rig.systemId,
  () => (symmetric.value = isSymmetric(mainPairOf(rig.loudspeakers))),
  { immediate: true },
)

function move(side: keyof SpeakerPair, to: Point): void {
  const inside = (point: Point): Point => {
    const [xM, yM, zM] = AXES.map((axis) =>
      Math.min(box.value?.max[axis] ?? Infinity, Math.max(box.value?.min[axis] ?? -Infinity, point[axis])),
    )
    return { xM, yM, zM }
  }
  const others = symmetric.value
    ? { left: inside(mirrored(to)), right: inside(mirrored(to)) }
    : scene.value.speakers
  place({ ...others, [side]: inside(to) })
}

const presets = computed(() =>
  optionsOf(SPEAKER_PRESETS).map(({ value, label }) => {
    const fits = !sceneProblem({ ...scene.value, speakers: SPEAKER_PRESETS[value].speakers })
    return { value, label: fits ? label : `${label} (does not fit)`, disabled: !fits }
  }),
)
const preset = computed({
  get: () =>
    presets.value.find(({ value }) => samePair(SPEAKER_PRESETS[value].speakers, scene.value.speakers))
      ?.value ?? null,
  set(name) {
    if (!name) return
    place(SPEAKER_PRESETS[name].speakers)
    symmetric.value = isSymmetric(SPEAKER_PRESETS[name].speakers)
  },
})

// The direct sound is quick enough to follow a drag. Reflections are added once the drag rests.
const request = (wanted: Scene | null): { scene: Scene } | null =>
  wanted && !problem.value && !sceneProblem(wanted) ? { scene: wanted } : null
const direct = useRemote('simulation.preview', () => request({ ...scene.value, environment: 'free-field' }))
const reflected = useRemote('simulation.preview', () => request(box.value && stored.value))

const main = computed(() => (box.value ? reflected : direct).value)
const outdated = computed(() => {
  const shown = main.value?.scene
  return shown?.environment !== scene.value.environment || !samePair(shown.speakers, scene.value.speakers)
})
const behind = computed(() => Boolean(box.value) && outdated.value && !problem.value && !reflected.error)
const empty = computed(() =>
  problem.value || direct.error || reflected.error ? 'Nothing to show.' : 'Working…',
)

const figures = computed<Figure[]>(() => {
  const figure = (label: string, help: string, of: (preview: PlacementPreview | null) => string): Figure => ({
    label,
    help,
    value: of(behind.value ? null : main.value),
    note: box.value ? `direct sound: ${of(direct.value)}` : 'simulated',
  })
  return [
    figure('Natural separation', 'What the shadow of the head gives with no filters.', (preview) =>
      formatDb(preview?.indices.naturalDb),
    ),
    figure(
      'Separation on design data',
      'Predicted on design data, with regularised filters at their defaults: a ceiling, not a result.',
      (preview) => formatDb(preview?.indices.separationDb),
    ),
    figure(
      'Sweet-spot width',
      'The sideways distance over which those filters keep β above 10 dB.',
      (preview) => formatWidth(preview?.movement.width),
    ),
    figure(
      'Colouration σ',
      'What is left of peaks and dips once those filters meet their boost limit.',
      (preview) => formatDb(preview?.indices.colourationDb),
    ),
  ]
})
</script>

<template>
  <ViewLayout>
    <template #side>
      <PanelSection title="Placement">
        <SelectField
          label="Environment"
          help="What the simulator puts round the head, for every system of this rig."
          :options="optionsOf(ENVIRONMENTS)"
          :model-value="scene.environment"
          @update:model-value="edit('setup.update', { environment: $event })"
        />
        <SelectField
          v-model="preset"
          label="Preset"
          layout="stacked"
          help="Moves both loudspeakers of the selected system."
          placeholder="Your own placement"
          :options="presets"
        />
        <SpeakerFields :speakers="scene.speakers" :box @move="move" />
        <SwitchField
          v-model="symmetric"
          label="Move as a mirrored pair"
          help="The other loudspeaker follows the one that you move."
        />
        <MessageBox v-if="refusal" severity="warning">{{ refusal }}</MessageBox>
      </PanelSection>
      <PanelSection title="Limits of the model">
        <template #tools><AppBadge tone="simulated">Simulated</AppBadge></template>
        <SimulatorLimits />
      </PanelSection>
    </template>

    <MessageBox v-if="problem" severity="error"
      >{{ problem }} Move it, or choose a preset or another environment.</MessageBox
    >
    <MessageBox v-else-if="direct.error ?? reflected.error" severity="error">{{
      direct.error ?? reflected.error
    }}</MessageBox>
    <FigureStrip :figures />
    <div class="plot-grid">
      <PlacementStage :name="rig.system.name" :speakers="scene.speakers" :box @move="move" />
      <MovementMap
        title="Sweet spot, regularised filters"
        :class="{ behind }"
        :aria-busy="behind"
        :map="main?.movement.map ?? null"
        figure="separationDb"
        simulated
        :empty
      />
      <PlacementPlots
        :direct="direct.value?.plant ?? null"
        :whole="box && !outdated ? (reflected.value?.plant ?? null) : null"
        :enclosed="box !== null"
        :empty
      />
    </div>
  </ViewLayout>
</template>

<style scoped>
.behind :deep(canvas) {
  opacity: 0.4;
}
</style>
