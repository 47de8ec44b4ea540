<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { mapSettings } from '#shared/api/simulation'
import { figureOf } from '#shared/evaluation/movement'
import { EVIDENCE_LABELS, evidenceOf } from '#shared/rig/queries'
import { FEEDBACK_METHOD } from '#shared/rig/records'
import { ENVIRONMENTS } from '#shared/simulation/scenes'
import { useRemote } from '../lab/use-remote'
import SimulatorLimits from '../parts/SimulatorLimits.vue'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import AppButton from '../ui/AppButton.vue'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import { count, formatDb, formatHz, formatWidth } from '../ui/format'
import MessageBox from '../ui/MessageBox.vue'
import NeedsDesign from '../parts/NeedsDesign.vue'
import PanelSection from '../ui/PanelSection.vue'
import ProgressBar from '../ui/ProgressBar.vue'
import SegmentedControl from '../ui/SegmentedControl.vue'
import SettingsForm from '../ui/SettingsForm.vue'
import ViewLayout from '../ui/ViewLayout.vue'
import { rightwardsCm, rightwardsDeg, SIDEWAYS_AXIS, TURNING_AXIS } from '../parts/movement-axes'
import MovementLine from './MovementLine.vue'
import MovementMap from '../parts/MovementMap.vue'

const rig = useRig()
const navigation = useNavigation()

/** The scene of the design's own takes. Filters made on anything else mean nothing on the simulator's plant. */
const ownScene = computed(() => rig.rig.takes.find(({ id }) => id === rig.design?.sources[0].takeId)?.scene)
const rigScene = computed(() => ({
  environment: rig.setup.environment,
  loudspeakers: rig.loudspeakers,
}))
const canSimulate = computed(() => Boolean(ownScene.value) || rig.design?.method !== FEEDBACK_METHOD)

const source = ref<'measured' | 'simulator'>('measured')
watch(
  () => Boolean(ownScene.value),
  (own) => (source.value = own ? 'simulator' : 'measured'),
  { immediate: true },
)
const basis = computed(() => {
  if (source.value === 'measured' || !canSimulate.value) return 'measured'
  return ownScene.value ? 'simulated' : 'redesigned'
})

const settings = ref(mapSettings.parse({}))
const inputFor = <Rest,>(wanted: typeof basis.value, rest: Rest): (Rest & { designId: string }) | null =>
  rig.design && basis.value === wanted ? { designId: rig.design.id, ...rest } : null
const remotes = {
  measured: useRemote('maps.measured', () =>
    rig.measured.length > 0 ? inputFor('measured', { takeIds: rig.takeIds }) : null,
  ),
  simulated: useRemote('maps.simulated', () => inputFor('simulated', settings.value)),
  redesigned: useRemote('maps.redesigned', () =>
    inputFor('redesigned', { ...settings.value, scene: rigScene.value }),
  ),
}
const remote = computed(() => remotes[basis.value])
// Another design's map must not stand under this one's name, even for a moment.
const movement = computed(() => (remote.value.busy ? null : remote.value.value))

const sparse = computed(() => basis.value === 'measured')
const simulated = computed(() => !sparse.value || rig.simulatedData)
const place = computed(() => ENVIRONMENTS[(ownScene.value ?? rigScene.value).environment].label.toLowerCase())
const origin = computed(
  () =>
    ({
      measured: rig.simulatedData ? 'simulated takes' : 'measured positions',
      simulated: 'simulator',
      redesigned: 'redesigned on simulator',
    })[basis.value],
)

const evidence = computed(() => {
  const kinds = rig.measured.map(({ take }) => evidenceOf(rig.design?.sources ?? [], take))
  return [...new Set(kinds)].map(
    (kind) => `${count(kinds.filter((each) => each === kind).length, 'figure')} ${EVIDENCE_LABELS[kind]}`,
  )
})

const figures = computed<Figure[]>(() => {
  const shown = movement.value
  const centre = shown?.sideways.find(({ yM }) => yM === 0)?.score ?? 'none'
  const colourations = shown?.map.rows.flat().flatMap((score) => figureOf(score, 'colourationDb') ?? []) ?? []
  const nominal = rig.measured.find(({ position }) => position.id === rig.design?.sources[0].positionId)
  const centreEvidence =
    sparse.value && nominal ? evidenceOf(rig.design?.sources ?? [], nominal.take) : 'design'
  return [
    {
      label: 'Sweet-spot width',
      value: formatWidth(shown && shown.sideways.length > 1 ? shown.width : null),
      note: origin.value,
      help: 'The sideways distance over which β stays above 10 dB. With ≥, the positions end before β falls that far.',
    },
    {
      label: 'Separation β at the centre',
      value: centre === 'unstable' ? 'unstable' : formatDb(figureOf(centre, 'separationDb')),
      note: basis.value === 'simulated' ? "on the simulator's true plant" : EVIDENCE_LABELS[centreEvidence],
      help: 'Intended ear over other ear, with every octave weighted alike.',
    },
    {
      label: 'Mean colouration σ',
      value: formatDb(colourations.reduce((sum, db) => sum + db, 0) / colourations.length),
      note: shown ? `${formatHz(shown.band.lowHz)} to ${formatHz(shown.band.highHz)}` : 'over the map',
      help: "The standard deviation of the intended ear's level, averaged over the map.",
    },
  ]
})

const unstable = computed(
  () => movement.value?.map.rows.flat().filter((score) => score === 'unstable').length,
)
const waiting = computed(() => (remote.value.busy ? 'Working…' : movement.value ? null : 'No map yet.'))
</script>

<template>
  <NeedsDesign v-if="!rig.design" />
  <ViewLayout v-else :side-width-px="256">
    <template #side>
      <PanelSection title="Source">
        <SegmentedControl
          v-model="source"
          label="Source of the map"
          :options="[
            { value: 'measured', label: 'Positions' },
            { value: 'simulator', label: 'Simulator', disabled: !canSimulate },
          ]"
        />
        <template v-if="basis === 'measured'">
          <p class="small">
            “{{ rig.design.name }}” on this session's {{ count(rig.measured.length, 'position') }}, with
            nothing filled in between: {{ evidence.join(', ') }}.
          </p>
          <p v-if="remotes.measured.value?.offPlots" class="small">
            Not shown: {{ count(remotes.measured.value.offPlots, 'position') }} with the head raised, or both
            moved and turned.
          </p>
          <p v-if="!canSimulate" class="small muted">
            A loop made for a real plant means nothing on the simulator's.
          </p>
          <AppButton @click="navigation.go('positions')">Add positions</AppButton>
        </template>
        <template v-else>
          <p v-if="basis === 'simulated'" class="small">
            “{{ rig.design.name }}” in the simulated {{ place }} in which its takes were made.
          </p>
          <template v-else>
            <MessageBox severity="warning">
              These are not your filters, which fit only the plant that you measured. The same method and
              settings were applied afresh to the simulated {{ place }}.
            </MessageBox>
            <AppButton @click="navigation.go('placement')">Change the placement</AppButton>
          </template>
          <SettingsForm v-model="settings" :schema="mapSettings" />
        </template>
      </PanelSection>
      <PanelSection v-if="!sparse" title="Reading the maps">
        <p class="small muted">
          The white line is 10 dB. Hatched is where the head would touch a wall or a loudspeaker.
        </p>
        <SimulatorLimits />
      </PanelSection>
    </template>
    <template v-if="remote.busy || !remote.value" #foot>
      <ProgressBar
        v-if="remote.busy"
        :progress="remote.report"
        label="Making the map"
        @cancel="remote.cancel"
      />
      <AppButton v-else variant="primary" @click="remote.refresh">Make the map</AppButton>
    </template>

    <MessageBox v-if="remote.error" severity="error">{{ remote.error }}</MessageBox>
    <MessageBox v-if="unstable" severity="warning">
      The loop is unstable at {{ count(unstable, 'position') }}, marked with a cross. It would howl there.
    </MessageBox>
    <FigureStrip :figures />
    <div class="plot-grid">
      <MovementMap
        v-for="(name, figure) in { separationDb: 'Separation', colourationDb: 'Colouration' }"
        :key="figure"
        :title="`${name}: ${origin}`"
        :map="movement?.map ?? null"
        :figure
        :sparse
        :simulated
        :empty="waiting ?? 'No position lies on this map.'"
      />
      <MovementLine
        :title="`Sideways: ${origin}`"
        :points="movement?.sideways.map(({ yM, score }) => ({ at: rightwardsCm(yM), score })) ?? []"
        :x="SIDEWAYS_AXIS"
        :sparse
        :simulated
        :empty="waiting ?? 'Measure with the head moved to one side to see this.'"
      />
      <MovementLine
        :title="`Rotation: ${origin}`"
        :points="movement?.turning.map(({ yawDeg, score }) => ({ at: rightwardsDeg(yawDeg), score })) ?? []"
        :x="TURNING_AXIS"
        :sparse
        :simulated
        :empty="waiting ?? 'Measure with the head turned to see this.'"
      />
    </div>
  </ViewLayout>
</template>
