<script setup lang="ts">
import { computed } from 'vue'
import { METHODS } from '#shared/design/methods'
import { seatText } from '#shared/design/seat/settings'
import { leftOutCaveat } from '#shared/suggestions/left-out'
import { type SubsetComparison, subsetName } from '#shared/suggestions/loudspeaker-subsets'
import { seatedHelp } from '../parts/seated-figures'
import { useDraft } from '../stores/draft'
import { type Column, dbColumn } from '../ui/columns'
import FigureTable from '../ui/FigureTable.vue'
import { formatDb } from '../ui/format'
import { useSearches } from './searches'

const draft = useDraft()
const searches = useSearches()
const { subsets } = searches
const method = computed(() => METHODS[searches.subsetRecipe?.method ?? draft.method])
const idsOf = (subset: readonly number[]): string[] =>
  subset.map((index) => searches.subsetRecipe?.loudspeakerIds[index] ?? '')

const COLUMNS: Column<SubsetComparison['subsets'][number]>[] = [
  {
    heading: 'Loudspeakers',
    value: (row) => subsetName(row.loudspeakers, subsets.answer?.loudspeakers ?? []),
  },
  dbColumn('Seated', ({ seated }) => seated?.effectiveDb, seatedHelp(null)),
  dbColumn('Plain stereo', ({ seated }) => seated?.naturalEffectiveDb),
  dbColumn('Mean', ({ leftOut }) => leftOut?.meanEffectiveDb),
  dbColumn('Worst', ({ leftOut }) => leftOut?.worstEffectiveDb),
  dbColumn('Nominal', ({ nominal }) => nominal.effectiveDb),
  dbColumn('Boost', ({ nominal }) => nominal.boostDb),
  { heading: 'Choose', kind: 'actions', slot: 'choose' },
]
</script>

<template>
  <section class="card stack comparison" aria-label="Which loudspeakers earn their place?">
    <div class="row head">
      <h2 class="grow">Which loudspeakers earn their place?</h2>
      <ProgressBar v-if="subsets.action.busy" class="grow" label="Comparing" :work="subsets.action" />
      <AppButton v-else-if="!subsets.answer" variant="primary" @click="subsets.run">Compare them</AppButton>
    </div>
    <MessageBox v-if="subsets.action.error" class="text" severity="error">{{
      subsets.action.error
    }}</MessageBox>
    <p v-if="!subsets.answer" class="muted small text">
      {{ method.label }} designs are made for all the loudspeakers, for all but each one, and for pairs. Each
      is scored for a seated listener, and on head positions that it has not seen.
    </p>
    <template v-else>
      <ul class="row text worth" aria-label="Seated separation that is lost without each loudspeaker">
        <li v-for="{ name, worthDb, earnsItsPlace } in subsets.answer.loudspeakers" :key="name">
          <AppBadge :tone="earnsItsPlace ? 'good' : 'neutral'"
            >{{ name }}
            {{
              worthDb === null ? 'is needed' : `adds ${earnsItsPlace ? '' : 'only '}${formatDb(worthDb)}`
            }}</AppBadge
          >
        </li>
      </ul>
      <FigureTable :rows="subsets.answer.subsets" :columns="COLUMNS" aria-label="Choices of loudspeakers">
        <template #choose="{ row: { loudspeakers } }">
          <AppBadge v-if="idsOf(loudspeakers).join() === draft.loudspeakerIds.join()" tone="accent"
            >in use</AppBadge
          >
          <AppButton v-else variant="quiet" @click="draft.loudspeakerIds = idsOf(loudspeakers)"
            >Use</AppButton
          >
        </template>
      </FigureTable>
      <p class="muted small text">
        <template v-if="subsets.answer.subsets[0].seated">
          Seated is a model of {{ seatText(subsets.answer.subsets[0].seated) }}.
        </template>
        <template v-if="subsets.answer.subsets[0].leftOut">
          Mean and worst are the measured head’s effective separation on positions left out. Nominal is on
          design data.
        </template>
        {{ leftOutCaveat(subsets.answer.subsets[0]) }}
      </p>
    </template>
  </section>
</template>

<style scoped>
.comparison {
  flex: none;
  gap: 6px;
  padding-block: 8px;
}

.head {
  min-height: 30px;
}

.head,
.text {
  margin-inline: 10px;
}

.worth {
  flex-wrap: wrap;
  margin-block: 0;
  padding: 0;
  list-style: none;
}

:deep(td:last-child) {
  padding-block: 0;
}
</style>
