<script setup lang="ts">
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { formatSeparation, indexColumn, type ScoredPosition } from '../parts/design-figures'
import { useNavigation } from '../stores/navigation'
import { type Check, useVerification, VERDICT_TONES } from '../stores/verification'
import type { Column } from '../ui/columns'
import FigureTable from '../ui/FigureTable.vue'
import { formatDb } from '../ui/format'
import { GLOSSARY } from '../ui/glossary'

type Row = ScoredPosition & { readonly check?: Check }

const { moreColumns = [] } = defineProps<{ rows: readonly Row[]; moreColumns?: Column<ScoredPosition>[] }>()
const navigation = useNavigation()
const verification = useVerification()

const COLUMNS: Column<Row>[] = [
  { heading: 'Position', value: ({ position }) => position.name, slot: 'worst' },
  indexColumn('No filters', 'naturalEffectiveDb'),
  { heading: 'Predicted', value: ({ indices }) => formatSeparation(indices), help: GLOSSARY.Effective },
  indexColumn('Weakest band', 'weakestBandDb'),
  indexColumn('β', 'separationDb'),
  indexColumn('Colouration', 'colourationDb'),
  { heading: 'How', kind: 'text', slot: 'how' },
  {
    heading: 'Re-measured',
    slot: 'measured',
    help: 'The effective separation that was measured through the filters.',
  },
  { heading: 'Verdict', kind: 'text', slot: 'verdict' },
]
</script>

<template>
  <FigureTable
    :rows
    :columns="[...COLUMNS.filter(({ heading }) => heading !== 'β' || navigation.isLab), ...moreColumns]"
    :chosen-index="rows.findIndex(({ position }) => position.id === verification.positionId)"
    @choose="verification.positionId = $event.position.id"
  >
    <template #worst="{ row }"> &nbsp;<AppBadge v-if="row.worst" tone="warning">worst</AppBadge> </template>
    <template #measured="{ row: { check } }">
      <component :is="check?.changes.length ? 's' : 'strong'">{{
        formatDb(check?.verification?.measured?.effectiveDb)
      }}</component>
    </template>
    <template #how="{ row }"
      ><span class="muted ellipsis">{{ EVIDENCE_LABELS[row.evidence] }}</span></template
    >
    <template #verdict="{ row: { check } }">
      <AppBadge v-if="check?.changes.length">out of date</AppBadge>
      <AppBadge v-else-if="check?.verification" :tone="VERDICT_TONES[check.verification.verdict]">
        {{ check.verification.verdict }}
      </AppBadge>
    </template>
  </FigureTable>
</template>
