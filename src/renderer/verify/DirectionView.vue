<script setup lang="ts">
import { computed, ref } from 'vue'
import { LOCALISATION_LIMITS, meanErrorDeg } from '#shared/scoring/localisation'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { designEvidence } from '#shared/rig/verification'
import { useRemote } from '../lab/use-remote'
import LinePlot from '../plots/LinePlot.vue'
import type { Trace } from '../plots/trace'
import { useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'
import type { Column } from '../ui/columns'
import { optionsByName } from '../ui/field'
import FigureTable from '../ui/FigureTable.vue'
import { formatNumber } from '../ui/format'
import VerifyView from './VerifyView.vue'
import WorkState from './WorkState.vue'

/** From left to right, as they are drawn. */
const AZIMUTHS_DEG = Array.from({ length: 13 }, (_, index) => 90 - 15 * index)
/** A little wider than the angles, or the outer dots would be cut in half. */
const RANGE = { unit: '°', min: -95, max: 95 }

const rig = useRig()
const verification = useVerification()
const headId = ref<string | null>(null)
const heads = computed(() => [{ value: null, label: 'KEMAR' }, ...optionsByName(rig.rig.hrirSets)])

const heard = useRemote(
  'verify.localise',
  () => verification.subject && { ...verification.subject, azimuthsDeg: AZIMUTHS_DEG, headId: headId.value },
)

const traces = computed<Trace[]>(() => {
  const sources = heard.current?.[verification.shownIndex]
  if (!sources) return []
  const rightwards = (angle: 'intendedDeg' | 'heardDeg' | 'naturalDeg'): number[] =>
    sources.map((source) => 0 - (source[angle] ?? NaN))
  const x = rightwards('intendedDeg')
  return [
    { label: 'With the design', colour: 'accent', dots: true, x, y: rightwards('heardDeg') },
    { label: 'No filters', colour: 'series-2', dots: true, x, y: rightwards('naturalDeg') },
    { label: 'Intended', colour: 'muted', dashed: true, x, y: x },
  ]
})

const rows = computed(() =>
  verification.scored.map((each, index) => ({ ...each, sources: heard.current?.[index] })),
)
type Row = (typeof rows.value)[number]

function errorColumn(heading: string, angle: 'heardDeg' | 'naturalDeg', help: string): Column<Row> {
  const value = ({ sources }: Row): string => {
    const errorDeg = sources ? meanErrorDeg(sources, angle) : null
    return errorDeg === null ? '–' : `${formatNumber(errorDeg, 0)}°`
  }
  return { heading, help, value }
}

const COLUMNS: Column<Row>[] = [
  { heading: 'Position', value: ({ position }) => position.name, slot: 'basis' },
  errorColumn(
    'Mean error',
    'heardDeg',
    'The mean distance between intended and heard angle, with the design.',
  ),
  errorColumn('No filters', 'naturalDeg', 'The same for the binaural signal played as plain stereo.'),
]
</script>

<template>
  <VerifyView v-slot="{ design }">
    <div class="row">
      <SelectField
        v-if="rig.rig.hrirSets.length > 0"
        v-model="headId"
        class="in-bar"
        label="Head"
        help="The head that renders the sources, and whose time differences the model has learnt."
        :options="heads"
      />
      <WorkState :remote="heard" label="Listening with the binaural model" again="Work it out">
        {{ LOCALISATION_LIMITS }}
      </WorkState>
    </div>
    <MessageBox severity="error" :text="heard.error" />
    <div class="side-by-side results">
      <LinePlot
        :title="`Modelled direction at “${verification.shown?.position.name}”`"
        :traces
        :x="{ label: 'Intended, to the right', ...RANGE }"
        :y="{ label: 'Heard, to the right', ...RANGE }"
        :empty="heard.busy ? 'Working…' : 'No directions yet.'"
      />
      <div class="card scroll">
        <FigureTable
          :rows
          :columns="COLUMNS"
          :chosen-index="verification.shownIndex"
          aria-label="Mean error of the modelled direction"
          @choose="verification.positionId = $event.position.id"
        >
          <template #basis="{ row }">
            <p class="muted small">{{ EVIDENCE_LABELS[designEvidence(design, row.take)] }}</p>
          </template>
        </FigureTable>
      </div>
    </div>
  </VerifyView>
</template>

<style scoped>
.results {
  grid-template-columns: minmax(0, 1fr) 380px;
  min-height: 280px;
}
</style>
