<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { counted } from '#shared/counted'
import { mapSettings } from '#shared/api/verify'
import { figureOf, widthOf } from '#shared/evaluation/movement'
import { criterionText, SWEET_SPOT_DB, type WidthFigure } from '#shared/evaluation/sweet-spot'
import { rightwardsCm, rightwardsDeg } from '#shared/geometry'
import { isBank, isFilterMethod } from '#shared/rig/design-kinds'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { designEvidence, simulatedSceneOf } from '#shared/rig/verification'
import { ENVIRONMENTS } from '#shared/simulation/scenes'
import { useRemote } from '../lab/use-remote'
import { seatedFigure, sweetSpotFigure } from '../parts/seated-figures'
import { SIDEWAYS_AXIS, TURNING_AXIS } from '../parts/movement-axes'
import MovementMap from '../parts/MovementMap.vue'
import SimulatorLimits from '../parts/SimulatorLimits.vue'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import { formatDb, formatHz, formatWidth } from '../ui/format'
import MovementLine from './MovementLine.vue'
import VerifyView from './VerifyView.vue'

const FIGURE_OPTIONS = [
  { value: 'effectiveDb', label: 'Effective' },
  { value: 'separationDb', label: 'β' },
] as const
/** The papers' level, and the two that localisation is commonly said to need. */
const LEVEL_OPTIONS = [SWEET_SPOT_DB, 15, 20].map((value) => ({ value, label: `${value} dB` }))

const rig = useRig()
const verification = useVerification()
const navigation = useNavigation()

/** Filters made on anything but the simulator's own takes mean nothing on its plant. */
const ownScene = computed(() => rig.design && simulatedSceneOf(rig.rig, rig.design))
const rigScene = computed(() => ({ environment: rig.setup.environment, loudspeakers: rig.loudspeakers }))
const canSimulate = computed(() => Boolean(ownScene.value) || isFilterMethod(rig.design?.method ?? ''))

const source = ref<'measured' | 'simulator'>('measured')
watch(
  () => Boolean(ownScene.value) && !isBank(rig.design),
  (own) => (source.value = own ? 'simulator' : 'measured'),
  { immediate: true },
)
const basis = computed(() => {
  if (source.value === 'measured' || !canSimulate.value) return 'measured'
  return ownScene.value ? 'simulated' : 'redesigned'
})
const sparse = computed(() => basis.value === 'measured')

const settings = ref(mapSettings.parse({}))
const measuredMap = useRemote('maps.measured', () => (sparse.value ? verification.subject : null))
const simulatedMap = useRemote('maps.simulated', () =>
  verification.shown && !sparse.value
    ? { designId: rig.designId, scene: ownScene.value ?? rigScene.value, ...settings.value }
    : null,
)
const remote = computed(() => (sparse.value ? measuredMap : simulatedMap))
const movement = computed(() => remote.value.current)

const figure = ref<WidthFigure>('effectiveDb')
const levelDb = ref(SWEET_SPOT_DB)
const criterion = computed(() => ({ figure: figure.value, levelDb: levelDb.value }))

const simulatedTakes = computed(() => verification.scored.some(({ take }) => take.origin === 'simulated'))
const simulated = computed(() => !sparse.value || simulatedTakes.value)
const place = computed(() => ENVIRONMENTS[(ownScene.value ?? rigScene.value).environment].label.toLowerCase())
const origin = computed(
  () =>
    ({
      measured: simulatedTakes.value ? 'simulated takes' : 'measured positions',
      simulated: 'simulator',
      redesigned: 'redesigned on simulator',
    })[basis.value],
)

const evidences = computed(() => {
  const { design } = rig
  return design ? verification.scored.map(({ take }) => EVIDENCE_LABELS[designEvidence(design, take)]) : []
})
const evidenceCounts = computed(() =>
  [...new Set(evidences.value)].map(
    (label) => `${counted(evidences.value.filter((each) => each === label).length, 'figure')} ${label}`,
  ),
)

const scores = useRemote('verify.scores', () =>
  verification.shown ? { ids: [rig.designId], takeIds: verification.takeIds, shownIndex: 0 } : null,
)

const figures = computed<Figure[]>(() => {
  const shown = movement.value
  const centre = shown?.sideways.find(({ yM }) => yM === 0)?.score ?? 'none'
  const colourations = shown?.map.rows.flat().flatMap((score) => figureOf(score, 'colourationDb') ?? []) ?? []
  const seated = basis.value === 'redesigned' ? null : scores.current?.[0].seated
  return [
    ...(seated ? [seatedFigure(seated), sweetSpotFigure(seated)] : []),
    {
      label: 'Sideways width',
      value: formatWidth(
        shown && shown.sideways.length > 1 ? widthOf(shown.sideways, criterion.value) : null,
      ),
      note: 'of the mapped head',
      help: `The sideways distance with ${criterionText(criterion.value)}. It is a range where the positions are too far apart to know, and has ≥ where they end too soon.`,
    },
    {
      label: 'At the centre',
      value: centre === 'unstable' ? 'unstable' : formatDb(figureOf(centre, 'effectiveDb')),
      note: {
        measured: evidences.value[0],
        simulated: 'on the true plant',
        redesigned: EVIDENCE_LABELS.design,
      }[basis.value],
      help: `The mapped head’s effective separation. Its weakest band has ${formatDb(figureOf(centre, 'weakestBandDb'))}, and β is ${formatDb(figureOf(centre, 'separationDb'))}.`,
    },
    {
      label: 'Mean colouration',
      value: formatDb(colourations.reduce((sum, db) => sum + db, 0) / colourations.length),
      note: shown ? `${formatHz(shown.band.lowHz)} to ${formatHz(shown.band.highHz)}` : 'over the map',
      help: 'The standard deviation of the intended ear’s level, averaged over the map.',
    },
  ]
})

const unstable = computed(
  () => movement.value?.map.rows.flat().filter((score) => score === 'unstable').length,
)
const waiting = computed(() => (remote.value.busy ? 'Working…' : movement.value ? null : 'No map yet.'))
</script>

<template>
  <VerifyView v-slot="{ design }">
    <ViewLayout class="grow" :side-width-px="256">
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
              “{{ design.name }}” on {{ counted(verification.scored.length, 'position') }}, with nothing
              filled in between: {{ evidenceCounts.join(', ') }}.
            </p>
            <p v-if="movement?.offPlots" class="small">
              Not shown: {{ counted(movement.offPlots, 'position') }} with the head raised, or both moved and
              turned.
            </p>
            <p v-if="!canSimulate" class="small muted">
              A {{ isBank(design) ? 'bank' : 'loop' }} made for a real plant means nothing on the simulator's.
            </p>
            <AppButton @click="navigation.editPositions()">Add positions</AppButton>
          </template>
          <template v-else>
            <p v-if="basis === 'simulated'" class="small">
              “{{ design.name }}” in the simulated {{ place }} in which its takes were made.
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
        <PanelSection title="Sweet spot">
          <SelectField
            v-model="figure"
            label="Figure"
            help="Effective separation is what a listener gets. β compares with the papers."
            :options="FIGURE_OPTIONS"
          />
          <SelectField
            v-model="levelDb"
            label="Level"
            help="The sweet spot ends where the figure falls to this."
            :options="LEVEL_OPTIONS"
          />
        </PanelSection>
        <PanelSection v-if="!sparse" title="Reading the maps">
          <p class="small muted">
            The white line is {{ levelDb }} dB. Hatched is where the head would touch a wall or a loudspeaker.
          </p>
          <SimulatorLimits />
        </PanelSection>
      </template>
      <template v-if="remote.busy || !remote.value" #foot>
        <ProgressBar v-if="remote.busy" :work="remote" label="Making the map" />
        <AppButton v-else variant="primary" @click="remote.refresh">Make the map</AppButton>
      </template>

      <MessageBox severity="error" :text="remote.error" />
      <MessageBox v-if="unstable" severity="warning">
        The loop is unstable at {{ counted(unstable, 'position') }}, marked with a cross. It would howl there.
      </MessageBox>
      <FigureStrip :figures />
      <div class="plot-grid">
        <MovementMap
          v-for="(mapped, name) in { Separation: figure, Colouration: 'colourationDb' } as const"
          :key="name"
          :title="`${name}: ${origin}`"
          :map="movement?.map ?? null"
          :figure="mapped"
          :level-db
          :sparse
          :simulated
          :empty="waiting ?? 'No position lies on this map.'"
        />
        <MovementLine
          :title="`Sideways: ${origin}`"
          :points="movement?.sideways.map(({ yM, score }) => ({ at: rightwardsCm(yM), score })) ?? []"
          :x="SIDEWAYS_AXIS"
          :criterion
          :sparse
          :simulated
          :empty="waiting ?? 'Measure with the head moved to one side to see this.'"
        />
        <MovementLine
          :title="`Rotation: ${origin}`"
          :points="movement?.turning.map(({ yawDeg, score }) => ({ at: rightwardsDeg(yawDeg), score })) ?? []"
          :x="TURNING_AXIS"
          :criterion
          :sparse
          :simulated
          :empty="waiting ?? 'Measure with the head turned to see this.'"
        />
      </div>
    </ViewLayout>
  </VerifyView>
</template>
