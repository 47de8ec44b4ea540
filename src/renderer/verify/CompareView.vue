<script setup lang="ts">
import { PencilRuler, Trash2 } from '@lucide/vue'
import { computed, reactive } from 'vue'
import { seatOf, seatText } from '#shared/design/seat/settings'
import { SWEET_SPOT_DB } from '#shared/evaluation/sweet-spot'
import { EAR_PATHS } from '#shared/evaluation/virtual-system'
import { isFilterMethod, isLoop, kindOf } from '#shared/rig/design-kinds'
import { idsOf } from '#shared/rig/loudspeakers'
import type { DesignRecord } from '#shared/rig/records'
import { designEvidence } from '#shared/rig/verification'
import { formatLatency, formatSeparation, indexColumn, scoredRows } from '../parts/design-figures'
import { edit, trash } from '../lab/edit'
import { useRemote } from '../lab/use-remote'
import { formatSweetSpot } from '../parts/seated-figures'
import FrequencyPlot from '../plots/FrequencyPlot.vue'
import InputSelect from '../plots/InputSelect.vue'
import { useInput } from '../plots/use-input'
import { naturalTrace, predictedTraces, SEPARATION_AXIS, withinBand } from '../plots/system-traces'
import { seriesColour, type Trace } from '../plots/trace'
import { useDraft } from '../stores/draft'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'
import { type Column, dbColumn } from '../ui/columns'
import { optionsByName } from '../ui/field'
import FigureTable from '../ui/FigureTable.vue'
import { formatHz } from '../ui/format'
import NeedsDesign from '../parts/NeedsDesign.vue'
import NeedsMeasurement from '../parts/NeedsMeasurement.vue'
import WorkState from './WorkState.vue'

const rig = useRig()
const verification = useVerification()
const leftOut = reactive(new Set<string>())
const compared = computed(() => rig.designs.filter(({ id }) => !leftOut.has(id)))

/** Figures over different bands do not compare, so all are scored where their bands overlap. */
const band = computed(() => ({
  lowHz: Math.max(...compared.value.map((design) => design.band.lowHz)),
  highHz: Math.min(...compared.value.map((design) => design.band.highHz)),
}))

/** Nor do figures for different listeners, so all are scored for the selected design's. */
const seat = computed(() =>
  seatOf(rig.design?.settings ?? {}, verification.scored.at(0)?.take.person ?? null),
)

const assessment = useRemote('verify.scores', () => {
  const { takeIds, shown, shownIndex } = verification
  if (!shown || compared.value.length === 0) return null
  return { ids: idsOf(compared.value), band: band.value, seat: seat.value, takeIds, shownIndex }
})

const rows = computed(() =>
  rig.designs.map((design, index) => {
    const scored = assessment.value?.find(({ id }) => id === design.id)
    const positions = scored
      ? scoredRows(scored, verification.scored, (take) => designEvidence(design, take))
      : []
    return {
      id: design.id,
      design,
      colour: seriesColour(index + 1),
      scored,
      concerns: verification.concernsAbout(design),
      shown: scored && positions[scored.shownIndex],
      indices: scored && positions[scored.shownIndex]?.indices,
      worst: positions.find(({ worst }) => worst),
    }
  }),
)

const input = useInput(() => ({
  curves: assessment.value?.find(({ id }) => id === rig.designId)?.curves,
  band: band.value,
}))

const traces = computed(() => {
  const each = rows.value.flatMap(({ design, colour, scored }) =>
    scored ? [{ label: design.name, colour, band: design.band, curves: scored.curves }] : [],
  )
  return {
    separation: [
      ...each.flatMap(({ label, colour, band, curves }) =>
        predictedTraces(curves, input.value, band).map((trace) => ({ ...trace, label, colour })),
      ),
      ...each.slice(0, 1).map(({ curves }) => naturalTrace(curves, input.value)),
    ],
    ear: each.flatMap(({ label, colour, band, curves: { frequenciesHz: x, filtered } }): Trace[] => {
      const y = filtered?.[EAR_PATHS[input.value].intended]
      return y ? [{ label, colour, x, y, smoothing: 'power', ...withinBand(band) }] : []
    }),
  }
})

const empty = computed(() => {
  if (compared.value.length === 0) return 'Tick a design to draw it.'
  return assessment.busy ? 'Scoring…' : 'Nothing is scored.'
})

function reopen(design: DesignRecord): void {
  useDraft().load(design)
  useNavigation().go('filters')
}

const COLUMNS: Column<(typeof rows.value)[number]>[] = [
  { heading: 'Design', slot: 'name' },
  { heading: 'Method', kind: 'text', slot: 'method' },
  dbColumn('Seated', ({ scored }) => scored?.seated?.effectiveDb),
  dbColumn('Plain stereo', ({ scored }) => scored?.seated?.naturalEffectiveDb),
  { heading: 'Measured head', slot: 'shown' },
  indexColumn('β', 'separationDb'),
  { heading: 'Worst', slot: 'worst', help: 'Effective separation at the worst position.' },
  {
    heading: 'Sweet spot',
    value: ({ scored }) => formatSweetSpot(scored?.seated),
    help: `How wide, deep and high the space is in which that listener keeps over ${SWEET_SPOT_DB} dB.`,
  },
  indexColumn('σ', 'colourationDb'),
  dbColumn('Headroom', ({ scored }) => scored?.headroomDb),
  { heading: 'Latency', value: ({ design }) => formatLatency(design) },
  { heading: 'Taps', value: ({ design }) => (isLoop(design) ? '–' : design.taps) },
  { heading: 'Actions', kind: 'actions', slot: 'actions' },
]
</script>

<template>
  <NeedsDesign v-if="!rig.design" />
  <NeedsMeasurement v-else-if="!verification.shown" />
  <div v-else class="stack scroll view">
    <div class="row">
      <SelectField
        v-model="verification.positionId"
        class="in-bar"
        label="Position"
        help="The head position at which the designs are compared."
        :options="optionsByName(verification.scored.map(({ position }) => position))"
      />
      <InputSelect v-model="input" />
      <WorkState
        v-if="compared.length > 0"
        class="grow"
        :remote="assessment"
        label="Scoring"
        again="Score them"
      >
        Predicted from {{ formatHz(band.lowHz) }} to {{ formatHz(band.highHz) }}. * is on design data, and so
        a ceiling. Seated is a model of {{ seatText(seat) }}.
      </WorkState>
    </div>
    <div class="card scroll fixed designs">
      <FigureTable
        :rows
        :columns="COLUMNS"
        :chosen-index="rig.designs.indexOf(rig.design)"
        aria-label="Designs"
      >
        <template #name="{ row: { design, colour, concerns } }">
          <div class="row">
            <input
              type="checkbox"
              :aria-label="`Compare ${design.name}`"
              data-help="Scores this design and draws it in the plots, in this colour."
              :style="{ accentColor: `var(--${colour})` }"
              :checked="!leftOut.has(design.id)"
              @change="leftOut.delete(design.id) || leftOut.add(design.id)"
            />
            <TextField
              :model-value="design.name"
              class="grow"
              label="Design name"
              layout="bare"
              help="What this design is called in the sidebar and in exports."
              @update:model-value="edit('designs.rename', { id: design.id, name: $event })"
            />
            <AppBadge v-if="concerns" tone="warning" :title="concerns" :data-help="concerns"
              >warning</AppBadge
            >
          </div>
        </template>
        <template #method="{ row: { design } }">
          <span class="muted ellipsis" :data-help="kindOf(design).scoredRemark">{{
            kindOf(design).label
          }}</span>
        </template>
        <template v-for="at in ['shown', 'worst'] as const" :key="at" #[at]="{ row }">
          <span :title="row[at]?.position.name">{{ row[at] ? formatSeparation(row[at].indices) : '–' }}</span>
          <span v-if="row[at]?.evidence === 'design'" class="star">*</span>
        </template>
        <template #actions="{ row: { design } }">
          <AppButton
            :icon="PencilRuler"
            :label="`Go on from the settings of ${design.name}`"
            :disabled="!isFilterMethod(design.method)"
            @click="reopen(design)"
          />
          <AppButton
            :icon="Trash2"
            :label="`Delete ${design.name}`"
            @click="trash('trash.record', { collection: 'designs', id: design.id })"
          />
        </template>
      </FigureTable>
    </div>
    <div class="plot-grid">
      <FrequencyPlot
        title="Predicted separation"
        :traces="traces.separation"
        :y="SEPARATION_AXIS"
        :smoothing="3"
        :empty
      />
      <FrequencyPlot
        title="At the intended ear"
        :traces="traces.ear"
        :y="{ span: 40 }"
        :smoothing="6"
        :empty
      />
    </div>
  </div>
</template>

<style scoped>
.designs {
  max-height: 42%;
}

:deep(tbody :is(th, td)) {
  padding-block: 3px;
}

:deep(tbody th) {
  width: 26%;
}

.star {
  position: absolute;
}
</style>
