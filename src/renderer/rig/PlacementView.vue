<script setup lang="ts">
import { Plus, Trash2 } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { distanceBetween, type Point } from '#shared/geometry'
import type { PlacementPreview } from '#shared/scoring/placement-preview'
import { idsOf } from '#shared/rig/loudspeakers'
import {
  AXES,
  ENVIRONMENTS,
  type PresetName,
  type Scene,
  sceneOfPairs,
  sceneProblem,
  SPEAKER_PRESETS,
} from '#shared/simulation/scenes'
import { edit, trash } from '../lab/edit'
import { useRemote } from '../lab/use-remote'
import { seatedFigure, sweetSpotFigure } from '../parts/seated-figures'
import { useRig } from '../stores/rig'
import { optionsOf } from '../ui/field'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import { formatDb } from '../ui/format'
import MovementMap from '../parts/MovementMap.vue'
import { pairsOf } from './pairs'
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
const placesOf = ({ loudspeakers }: Scene): Point[] => loudspeakers.map((each) => each.place)
const samePlaces = (a: readonly Point[], b: readonly Point[]): boolean =>
  a.length === b.length && a.every((point, index) => distanceBetween(point, b[index]) < 1e-6)

// The fields and presets work on one pair at a time, or on a loudspeaker that has no partner.
const pairs = computed(() => pairsOf(rig.loudspeakers))
const pairOptions = computed(() =>
  pairs.value.map((indices) => ({
    value: indices[0],
    label: indices.map((index) => `${index + 1} ${rig.loudspeakers[index].name}`).join(', '),
  })),
)
const chosenIndex = ref(0)
const pair = computed(
  () => pairs.value.find((indices) => indices.includes(chosenIndex.value)) ?? pairs.value[0],
)
const inPair = <Item,>(items: readonly Item[]): Item[] => pair.value.map((index) => items[index])
const pairPlaces = computed(() => inPair(placesOf(scene.value)))

const symmetric = ref(false)
function noticeSymmetry(): void {
  symmetric.value = samePlaces([mirrored(pairPlaces.value[0])], pairPlaces.value.slice(1))
}
watch(() => idsOf(inPair(rig.loudspeakers)).join(), noticeSymmetry, {
  immediate: true,
  flush: 'sync',
})

function move(index: number, to: Point): void {
  const inside = (point: Point): Point => {
    const [xM, yM, zM] = AXES.map((axis) =>
      Math.min(box.value?.max[axis] ?? Infinity, Math.max(box.value?.min[axis] ?? -Infinity, point[axis])),
    )
    return { xM, yM, zM }
  }
  chosenIndex.value = index
  const placeOf = (each: number): Point => inside(each === index ? to : mirrored(to))
  place(new Map((symmetric.value ? pair.value : [index]).map((each) => [each, placeOf(each)])))
}

async function add(): Promise<void> {
  await rig.addLoudspeaker()
  chosenIndex.value = rig.loudspeakers.length - 1
}

/** A loudspeaker that no other system has leaves the rig too. */
function remove(id: string): void {
  const { systemId, system } = rig
  const isShared = rig.setup.systems.some((each) => each.id !== systemId && each.loudspeakerIds.includes(id))
  const loudspeakerIds = system.loudspeakerIds.filter((each) => each !== id)
  void (isShared
    ? edit('systems.update', { id: systemId, loudspeakerIds })
    : trash('trash.loudspeaker', { id }))
}

const presetScene = (name: PresetName): Scene => sceneOfPairs(scene.value.environment, name)
const presets = computed(() =>
  optionsOf(SPEAKER_PRESETS).map(({ value, label }) => {
    const fits = !sceneProblem(presetScene(value))
    return { value, label: fits ? label : `${label} (does not fit)`, disabled: !fits }
  }),
)
const preset = computed({
  get: () =>
    presets.value.find(({ value }) => samePlaces(placesOf(presetScene(value)), pairPlaces.value))?.value ??
    null,
  set(name) {
    if (!name) return
    place(new Map(placesOf(presetScene(name)).map((point, side) => [pair.value[side], point])))
    noticeSymmetry()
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
  return shown?.environment !== scene.value.environment || !samePlaces(placesOf(shown), placesOf(scene.value))
})
const behind = computed(() => Boolean(box.value) && outdated.value && !problem.value && !reflected.error)
const empty = computed(() =>
  problem.value || direct.error || reflected.error ? 'Nothing to show.' : 'Working…',
)

const figures = computed<Figure[]>(() => {
  const shown = behind.value ? null : main.value
  const figure = (label: string, help: string, of: (preview: PlacementPreview | null) => string): Figure => ({
    label,
    help,
    value: of(shown),
    note: box.value ? `direct sound: ${of(direct.value)}` : 'simulated',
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
</script>

<template>
  <ViewLayout>
    <template #side>
      <PanelSection title="Placement">
        <template #tools>
          <AppButton
            variant="quiet"
            :icon="Plus"
            aria-label="Add a loudspeaker"
            data-help="Adds a loudspeaker. A system that has been measured stays as it is, beside a new one."
            @click="add"
            >Add</AppButton
          >
        </template>
        <SelectField
          label="Environment"
          help="What the simulator puts round the head, for every system of this rig."
          :options="optionsOf(ENVIRONMENTS)"
          :model-value="scene.environment"
          @update:model-value="edit('setup.update', { environment: $event })"
        />
        <SelectField
          v-if="pairs.length > 1"
          :model-value="pair[0]"
          label="Loudspeakers"
          layout="stacked"
          help="The loudspeakers that the fields below move. Dragging one chooses it too."
          :options="pairOptions"
          @update:model-value="chosenIndex = $event"
        />
        <SelectField
          v-if="pairPlaces.length === 2"
          v-model="preset"
          label="Preset"
          layout="stacked"
          help="Moves both loudspeakers of the pair."
          placeholder="Your own placement"
          :options="presets"
        />
        <SpeakerFields
          :loudspeakers="inPair(scene.loudspeakers)"
          :box
          @move="(side, to) => move(pair[side], to)"
          @driver="
            (side, driver) =>
              edit('loudspeakers.update', { changes: [{ id: rig.loudspeakers[pair[side]].id, driver }] })
          "
        />
        <div v-if="pairs.length > 1" class="row removals">
          <AppButton
            v-for="{ id, name } in inPair(rig.loudspeakers)"
            :key="id"
            variant="quiet"
            :icon="Trash2"
            :aria-label="`Remove ${name}`"
            :data-help="`Takes “${name}” out of “${rig.system.name}”. Its takes stay.`"
            @click="remove(id)"
            ><span class="ellipsis">{{ name }}</span></AppButton
          >
        </div>
        <SwitchField
          v-if="pairPlaces.length === 2"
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
      <PlacementStage :name="rig.system.name" :loudspeakers="scene.loudspeakers" :box @move="move" />
      <MovementMap
        title="Seated filters on the simulated head"
        :class="{ behind }"
        :aria-busy="behind"
        :map="main?.movement.map ?? null"
        figure="effectiveDb"
        simulated
        :empty
      />
      <PlacementPlots
        :names="scene.loudspeakers.map(({ name }) => name)"
        :direct="direct.value?.plant ?? null"
        :whole="box && !outdated ? (reflected.value?.plant ?? null) : null"
        :enclosed="box !== null"
        :empty
      />
    </div>
  </ViewLayout>
</template>

<style scoped>
.removals > * {
  flex: 1;
  min-width: 0;
}

.behind :deep(canvas) {
  opacity: 0.4;
}
</style>
