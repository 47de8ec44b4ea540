<script setup lang="ts">
import { computed } from 'vue'
import { describeMovement } from '#shared/evaluation/head-movement'
import type { BankReport } from '#shared/rig/bank-report'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import type { DesignRecord } from '#shared/rig/records'
import { HELD_REMARK } from '#shared/bank/ranges'
import { useRemote } from '../lab/use-remote'
import { formatLatency } from '../parts/design-figures'
import { seatedFigure } from '../parts/seated-figures'
import { useNavigation } from '../stores/navigation'
import { type Column, dbColumn } from '../ui/columns'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import FigureTable from '../ui/FigureTable.vue'
import FindingList from '../ui/FindingList.vue'
import { formatDb, formatNumber } from '../ui/format'
import TopView from '../ui/TopView.vue'

/** What a kept bank holds, and what was predicted when it was made. */
const { design } = defineProps<{ design: DesignRecord }>()
const navigation = useNavigation()
const report = useRemote('banks.report', () => ({ id: design.id }))
const seated = useRemote('verify.seated', () => ({ designId: design.id }))

const figures = computed((): Figure[] => {
  if (!report.value) return []
  const { positions, boostDb, filterSets, megabytes } = report.value
  const colourationDb = Math.max(...positions.map((each) => each.colourationDb))
  return [
    seatedFigure(seated.current),
    {
      label: 'Worst position',
      value: formatDb(Math.min(...positions.map(({ effectiveDb }) => effectiveDb))),
      note: 'on design data',
      help: 'The least effective separation at a measured position, with an exact tracker: a ceiling, not a result.',
    },
    { label: 'Colouration', value: formatDb(colourationDb), note: 'at worst' },
    { label: 'Boost', value: formatDb(boostDb), note: 'of all poses' },
    { label: 'Latency', value: formatLatency(design), note: `${design.taps} taps` },
    { label: 'Tracker', value: `${design.settings.trackerAccuracyMm} mm`, note: 'designed for' },
    { label: 'Filter sets', value: String(filterSets), note: formatNumber(megabytes, 1, 'MB') },
  ]
})
const remarks = computed(() =>
  report.value?.notes.flatMap(({ severity, message }) => (severity === 'info' ? message : [])),
)

type PositionColumn = Column<BankReport['positions'][number]>
const COLUMNS: PositionColumn[] = [
  { heading: 'Position', value: ({ name }) => name },
  dbColumn('Design data', (row) => row.effectiveDb, `Effective separation, ${EVIDENCE_LABELS.design}.`),
  dbColumn('Weakest band', (row) => row.weakestBandDb),
]
const CORRECTIONS: PositionColumn = {
  heading: 'Pose corrected by',
  help: 'How far the takes’ arrivals put the head from the pose that was given.',
  value: ({ correction }) => (correction && describeMovement(correction)) || '–',
}
</script>

<template>
  <MessageBox v-if="report.error" severity="error">{{ report.error }}</MessageBox>
  <template v-else-if="report.value">
    <div class="row">
      <h2 class="large-heading grow ellipsis">{{ design.name }}</h2>
      <AppButton @click="navigation.goWith(design.id, 'map')">Verify it</AppButton>
      <AppButton @click="navigation.goWith(design.id, 'play')">Listen to it</AppButton>
      <AppButton @click="navigation.goWith(design.id, 'export')">Export it</AppButton>
    </div>
    <FigureStrip :figures />
    <p class="muted">It follows {{ report.value.ranges.join(', ') }}. {{ HELD_REMARK }}</p>
    <div class="side-by-side">
      <TopView
        class="card"
        :pose="report.value.positions[0].pose"
        :other-poses="report.value.positions.slice(1).map(({ pose }) => pose)"
      />
      <div class="card scroll" tabindex="0">
        <FigureTable
          :rows="report.value.positions"
          :columns="report.value.positions[0].correction ? [...COLUMNS, CORRECTIONS] : COLUMNS"
          :aria-label="`Separation, ${EVIDENCE_LABELS.design}`"
        />
      </div>
    </div>
    <FindingList :findings="report.value.notes.filter(({ severity }) => severity !== 'info')" />
    <p v-if="remarks?.length" class="muted small">{{ remarks.join(' ') }}</p>
  </template>
</template>
