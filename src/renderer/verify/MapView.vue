<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { counted } from '#shared/counted'
import { mapSettings } from '#shared/api/verify'
import { figureOf, widthOf } from '#shared/evaluation/movement'
import { criterionText, SWEET_SPOT_DB, type WidthFigure } from '#shared/evaluation/sweet-spot'
import { isBank, isComparable, isFilterMethod } from '#shared/rig/design-kinds'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { designEvidence, simulatedSceneOf } from '#shared/rig/verification'
import { ENVIRONMENTS } from '#shared/simulation/scenes'
import { useRemote } from '../lab/use-remote'
import { seatedFigure, sweetSpotFigure } from '../parts/seated-figures'
import MovementMap from '../parts/MovementMap.vue'
import SimulatorLimits from '../parts/SimulatorLimits.vue'
import { useNavigation } from '../stores/navigation'
import { selection, useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'
import { optionsByName, optionsOf } from '../ui/field'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import { formatDb, formatHz, formatWidth } from '../ui/format'
import MovementLine from './MovementLine.vue'
import TrackingScores from './TrackingScores.vue'
import VerifyView from './VerifyView.vue'
import WorkState from './WorkState.vue'

const FIGURE_OPTIONS = optionsOf({ effectiveDb: 'Effective', separationDb: 'β' })
/** The papers' level, and the two that localisation is commonly said to need. */
const LEVEL_OPTIONS = [SWEET_SPOT_DB, 15, 20].map((value) => ({ value, label: `${value} dB` }))

const rig = useRig()
const verification = useVerification()
const navigation = useNavigation()

/** Filters made on anything but the simulator's own takes mean nothing on its plant. */
const ownScene = computed(() => rig.design && simulatedSceneOf(rig.rig, rig.design))
const scene = computed(
  () => ownScene.value ?? { environment: rig.setup.environment, loudspeakers: rig.loudspeakers },
)
const canSimulate = computed(() => Boolean(ownScene.value) || isFilterMethod(rig.design?.method ?? ''))

const source = ref<'measured' | 'simulator' | 'tracker'>('measured')
watch(
  () => (isBank(rig.design) ? 'tracker' : ownScene.value ? 'simulator' : 'measured'),
  (fitting) => (source.value = fitting),
  { immediate: true },
)
const sources = computed(() => [
  ...(isBank(rig.design) ? [{ value: 'tracker', label: 'Tracker' } as const] : []),
  { value: 'measured', label: 'Positions' } as const,
  { value: 'simulator', label: 'Simulator', disabled: !canSimulate.value } as const,
])
const basis = computed(() => {
  if (source.value === 'tracker') return 'tracked'
  if (source.value === 'measured' || !canSimulate.value) return 'measured'
  return ownScene.value ? 'simulated' : 'redesigned'
})
const sparse = computed(() => basis.value === 'measured')
const onSimulator = computed(() => basis.value === 'simulated' || basis.value === 'redesigned')

const comparable = computed(() =>
  rig.designs.filter((other) => rig.design && isComparable(other, rig.design)),
)
/** The newest fixed design, until the user chooses another. */
const fixedChoices = computed(() => [{ id: rig.designId, name: 'Its nominal filters' }, ...comparable.value])
const fixedId = selection(() => fixedChoices.value, -1)
const cause = ref<'errorMm' | 'lagMs'>('errorMm')

const settings = ref(mapSettings.parse({}))
const measuredMap = useRemote('maps.measured', () => (sparse.value ? verification.subject : null))
const simulatedMap = useRemote('maps.simulated', () =>
  verification.shown && onSimulator.value
    ? { designId: rig.designId, scene: scene.value, ...settings.value }
    : null,
)
const tracking = useRemote('banks.score', () => {
  if (basis.value !== 'tracked' || !isBank(rig.design)) return null
  const id = rig.designId
  return { id, takeIds: verification.takeIds, fixedId: fixedId.value === id ? null : fixedId.value }
})
const mapping = computed(() => (sparse.value ? measuredMap : simulatedMap))
const movement = computed(() => mapping.value.current)
const remote = computed(() => (basis.value === 'tracked' ? tracking : mapping.value))

const figure = ref<WidthFigure>('effectiveDb')
const levelDb = ref(SWEET_SPOT_DB)
const criterion = computed(() => ({ figure: figure.value, levelDb: levelDb.value }))

const simulatedTakes = computed(() => verification.scored.some(({ take }) => take.origin === 'simulated'))
const simulated = computed(() => !sparse.value || simulatedTakes.value)
const place = computed(() => ENVIRONMENTS[scene.value.environment].label.toLowerCase())
const origin = computed(() => {
  if (sparse.value) return simulatedTakes.value ? 'simulated takes' : 'measured positions'
  return ownScene.value ? 'simulator' : 'redesigned on simulator'
})

const evidences = computed(() => {
  const { design } = rig
  return design ? verification.scored.map(({ take }) => EVIDENCE_LABELS[designEvidence(design, take)]) : []
})
const evidenceCounts = computed(() =>
  [...new Set(evidences.value)].map(
    (label) => `${counted(evidences.value.filter((each) => each === label).length, 'figure')} ${label}`,
  ),
)

const scores = useRemote('verify.scores', () => verification.scoring)
const seated = computed(() => (basis.value === 'redesigned' ? null : scores.current?.[0].seated))

const figures = computed<Figure[]>(() => {
  const shown = movement.value
  const centre = shown?.sideways.find(({ yM }) => yM === 0)?.score ?? 'none'
  const colourations = shown?.map.rows.flat().flatMap((score) => figureOf(score, 'colourationDb') ?? []) ?? []
  return [
    ...(seated.value ? [seatedFigure(seated.value), sweetSpotFigure(seated.value)] : []),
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
      note: sparse.value ? evidences.value[0] : ownScene.value ? 'on the true plant' : EVIDENCE_LABELS.design,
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
  <VerifyView v-slot="{ design }" :scores-tracker="basis === 'tracked'">
    <ViewLayout class="grow" :side-width-px="256">
      <template #side>
        <PanelSection title="Source">
          <SegmentedControl v-model="source" label="Source of the map" :options="sources" />
          <template v-if="basis === 'tracked'">
            <p class="small">
              The bank is designed again without each position in turn, and scored there. All figures are
              predicted effective separation.
            </p>
            <SelectField
              v-model="fixedId"
              label="Compare with"
              layout="stacked"
              help="The fixed filters that the bank is compared with."
              :options="optionsByName(fixedChoices)"
            />
            <AppButton
              data-help="Plays sweeps through the bank’s filters for a position that you choose."
              @click="navigation.go('separation')"
              >Prove it by measurement</AppButton
            >
          </template>
          <template v-else-if="basis === 'measured'">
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
            <AppButton @click="navigation.go('positions')">Add positions</AppButton>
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
        <PanelSection v-if="basis !== 'tracked'" title="Sweet spot">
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
        <PanelSection v-if="onSimulator" title="Reading the maps">
          <p class="small muted">
            The white line is {{ levelDb }} dB. Hatched is where the head would touch a wall or a loudspeaker.
          </p>
          <SimulatorLimits />
        </PanelSection>
      </template>
      <template v-if="remote.busy || !remote.value" #foot>
        <WorkState
          :remote
          :label="basis === 'tracked' ? 'Scoring the bank' : 'Making the map'"
          :again="basis === 'tracked' ? 'Score the bank' : 'Make the map'"
        />
      </template>

      <MessageBox v-if="unstable" severity="warning">
        The loop is unstable at {{ counted(unstable, 'position') }}, marked with a cross. It would howl there.
      </MessageBox>
      <FigureStrip v-if="basis !== 'tracked'" :figures />
      <template v-if="basis === 'tracked'">
        <TrackingScores v-if="tracking.current" v-model="cause" :scores="tracking.current" :seated />
        <EmptyState v-else class="card" :title="tracking.busy ? 'Scoring…' : 'Not scored yet'" />
      </template>
      <div v-else class="plot-grid">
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
          v-for="along in ['sideways', 'turning'] as const"
          :key="along"
          v-bind="{ along, movement, origin, criterion, sparse, simulated, waiting }"
        />
      </div>
    </ViewLayout>
  </VerifyView>
</template>
