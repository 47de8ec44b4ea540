<script setup lang="ts">
import { Check, Plus } from '@lucide/vue'
import { useTimeoutFn } from '@vueuse/core'
import { computed, onScopeDispose, ref, shallowRef, watch } from 'vue'
import type { Point } from '#shared/geometry'
import { idsOf, type Loudspeaker } from '#shared/rig/loudspeakers'
import {
  AXES,
  ENVIRONMENTS,
  type PresetName,
  type Scene,
  sceneOfPairs,
  sceneProblem,
  SPEAKER_PRESETS,
} from '#shared/simulation/scenes'
import { scaled } from '#shared/simulation/vectors'
import { edit } from '../lab/edit'
import SimulatorLimits from '../parts/SimulatorLimits.vue'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { optionsOf } from '../ui/field'
import TopView from '../ui/TopView.vue'
import { pairsOf, samePlaces } from './pairs'
import PlacementPreview from './PlacementPreview.vue'
import SpeakerFields from './SpeakerFields.vue'

/** Places by loudspeaker id. */
type Places = Readonly<Record<string, Point>>

/** A drag is stored once it has rested for this long. */
const SETTLE_MS = 250
/** The view reaches this much beyond the loudspeakers, to leave room for dragging them. */
const ROOM_TO_DRAG = 1.15
const OPEN_FIELD = [-2, 2].map((metres) => ({ xM: metres, yM: metres }))
const FRAMINGS = optionsOf({ near: 'Near', wide: 'Wide' })

const rig = useRig()
const navigation = useNavigation()
const box = computed(() => ENVIRONMENTS[rig.setup.environment].box)

const unstored = shallowRef<Places>({})
const movedTo = (places: Places): Loudspeaker[] =>
  rig.loudspeakers.map((each) => ({ ...each, place: places[each.id] ?? each.place }))
const loudspeakers = computed(() => movedTo(unstored.value))
const scene = computed<Scene>(() => ({
  environment: rig.setup.environment,
  loudspeakers: loudspeakers.value,
}))
/** Why the last move was not made. */
const refusal = ref<string | null>(null)
const settling = useTimeoutFn(store, SETTLE_MS, { immediate: false })

function store(): void {
  const changes = Object.entries(unstored.value).map(([id, place]) => ({ id, place }))
  if (changes.length > 0) void edit('loudspeakers.update', { changes })
  unstored.value = {}
}
onScopeDispose(store)
watch([() => rig.systemId, () => rig.setup.environment], () => (refusal.value = null))

function place(moves: readonly Pick<Loudspeaker, 'id' | 'place'>[]): void {
  const places = { ...unstored.value, ...Object.fromEntries(moves.map(({ id, place }) => [id, place])) }
  // Loudspeakers that do not fit their environment have to be movable, one at a time, until they do.
  refusal.value = sceneProblem(scene.value)
    ? null
    : sceneProblem({ ...scene.value, loudspeakers: movedTo(places) })
  if (refusal.value) return
  unstored.value = places
  settling.start()
}

// The fields and presets work on one pair at a time, or on a loudspeaker that has no partner.
const pairs = computed(() =>
  pairsOf(loudspeakers.value).map((indices) => indices.map((index) => loudspeakers.value[index])),
)
const pairOptions = computed(() =>
  pairs.value.map((members) => ({
    value: members[0].id,
    label: members.map((each) => `${loudspeakers.value.indexOf(each) + 1} ${each.name}`).join(', '),
  })),
)
const chosenId = ref('')
const pair = computed(
  () => pairs.value.find((each) => idsOf(each).includes(chosenId.value)) ?? pairs.value[0],
)

const mirrored = (point: Point): Point => ({ ...point, yM: -point.yM })
const symmetric = ref(false)
function noticeSymmetry(): void {
  symmetric.value = samePlaces([{ place: mirrored(pair.value[0].place) }], pair.value.slice(1))
}
watch(() => idsOf(pair.value).join(), noticeSymmetry, { immediate: true, flush: 'sync' })

function withinWalls(point: Point): Point {
  const [xM, yM, zM] = AXES.map((axis) =>
    Math.min(box.value?.max[axis] ?? Infinity, Math.max(box.value?.min[axis] ?? -Infinity, point[axis])),
  )
  return { xM, yM, zM }
}

function move(movedId: string, to: Point): void {
  chosenId.value = movedId
  const ids = symmetric.value ? idsOf(pair.value) : [movedId]
  place(ids.map((id) => ({ id, place: withinWalls(id === movedId ? to : mirrored(to)) })))
}

async function add(): Promise<void> {
  await rig.addLoudspeaker()
  chosenId.value = rig.system.loudspeakerIds.at(-1) ?? ''
}

const presetScene = (name: PresetName): Scene => sceneOfPairs(rig.setup.environment, name)
const presets = computed(() =>
  optionsOf(SPEAKER_PRESETS).map(({ value, label }) => {
    const fits = !sceneProblem(presetScene(value))
    return { value, label: fits ? label : `${label} (does not fit)`, disabled: !fits }
  }),
)
const preset = computed({
  get: () =>
    presets.value.find(({ value }) => samePlaces(presetScene(value).loudspeakers, pair.value))?.value ?? null,
  set(name) {
    if (!name) return
    place(
      presetScene(name).loudspeakers.map((each, side) => ({ id: pair.value[side].id, place: each.place })),
    )
    noticeSymmetry()
  },
})

const framing = ref<'near' | 'wide'>('near')
const extent = computed(() => {
  if (framing.value === 'wide') return box.value ? [box.value.min, box.value.max] : OPEN_FIELD
  return loudspeakers.value.map((each) => scaled(each.place, ROOM_TO_DRAG))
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
          :model-value="pair[0].id"
          label="Loudspeakers"
          layout="stacked"
          help="The loudspeakers that the fields below move. Dragging one chooses it too."
          :options="pairOptions"
          @update:model-value="chosenId = $event"
        />
        <SelectField
          v-if="pair.length === 2"
          v-model="preset"
          label="Preset"
          layout="stacked"
          help="Moves both loudspeakers of the pair."
          placeholder="Your own placement"
          :options="presets"
        />
        <SpeakerFields :loudspeakers="pair" :box @move="move" />
        <SwitchField
          v-if="pair.length === 2"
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
    <template #foot>
      <AppButton variant="primary" :icon="Check" @click="navigation.go('setup')"
        >Back to the set-up</AppButton
      >
    </template>

    <PlacementPreview :scene>
      <PanelSection class="card" :title="`${rig.system.name}: drag the loudspeakers`">
        <template #tools><SegmentedControl v-model="framing" label="Framing" :options="FRAMINGS" /></template>
        <TopView
          class="grow"
          data-help="Drag a loudspeaker, or select it and use the arrow keys: 1 cm, or 10 cm with Shift."
          :loudspeakers
          :extent
          :walls="box"
          @move="(index, to) => move(loudspeakers[index].id, to)"
        />
      </PanelSection>
    </PlacementPreview>
  </ViewLayout>
</template>
