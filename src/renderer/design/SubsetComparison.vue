<script setup lang="ts">
import { computed } from 'vue'
import { METHODS } from '#shared/design/methods'
import { seatText } from '#shared/design/seat/settings'
import { leftOutCaveat } from '#shared/suggestions/left-out'
import { type SubsetComparison, subsetName } from '#shared/suggestions/loudspeaker-subsets'
import { useDraft } from '../stores/draft'
import { type Column, dbColumn } from '../ui/columns'
import FigureTable from '../ui/FigureTable.vue'
import { formatDb } from '../ui/format'
import { useSearches } from './searches'

const draft = useDraft()
const searches = useSearches()
const { subsets } = searches
const method = computed(() => METHODS[searches.subsetRecipe?.method ?? draft.method])

/** The loudspeakers of each row, with their ids joined, so that they can be an option's value. */
const options = computed(() =>
  (subsets.answer?.subsets ?? []).map((row) => ({
    value: row.loudspeakers.map((index) => searches.subsetRecipe?.loudspeakerIds[index]).join(),
    label: nameOf(row),
  })),
)

type Subset = SubsetComparison['subsets'][number]
const nameOf = ({ loudspeakers }: Subset): string =>
  subsetName(loudspeakers, subsets.answer?.loudspeakers ?? [])
const worthText = ({ worthDb, earnsItsPlace }: SubsetComparison['loudspeakers'][number]): string =>
  worthDb === null ? 'is needed' : `adds ${earnsItsPlace ? '' : 'only '}${formatDb(worthDb)}`

const COLUMNS: Column<Subset>[] = [
  { heading: 'Loudspeakers', value: nameOf },
  dbColumn('Seated', ({ seated }) => seated?.effectiveDb),
  dbColumn('Plain stereo', ({ seated }) => seated?.naturalEffectiveDb),
  dbColumn('Mean', ({ leftOut }) => leftOut?.meanEffectiveDb),
  dbColumn('Worst', ({ leftOut }) => leftOut?.worstEffectiveDb),
  dbColumn('Nominal', ({ nominal }) => nominal.effectiveDb),
  dbColumn('Boost', ({ nominal }) => nominal.boostDb),
]
</script>

<template>
  <PanelSection title="Which loudspeakers earn their place?">
    <template #tools>
      <ProgressBar v-if="subsets.action.busy" class="grow" label="Comparing" :work="subsets.action" />
      <AppButton v-else-if="!subsets.answer" @click="subsets.run">Compare them</AppButton>
      <SelectField
        v-else
        :model-value="draft.loudspeakerIds.join()"
        class="in-bar"
        label="In use"
        placeholder="Another choice"
        :options
        @update:model-value="draft.loudspeakerIds = $event.split(',')"
      />
    </template>
    <MessageBox severity="error" :text="subsets.action.error" />
    <p v-if="!subsets.answer" class="muted small">
      {{ method.label }} designs are made for all the loudspeakers, for all but each one, and for pairs. Each
      is scored for a seated listener, and on head positions that it has not seen.
    </p>
    <template v-else>
      <div class="row wrap" role="group" aria-label="Seated separation that is lost without each loudspeaker">
        <AppBadge
          v-for="each in subsets.answer.loudspeakers"
          :key="each.name"
          :tone="each.earnsItsPlace ? 'good' : 'neutral'"
        >
          {{ each.name }} {{ worthText(each) }}
        </AppBadge>
      </div>
      <FigureTable
        :rows="subsets.answer.subsets"
        :columns="COLUMNS"
        :chosen-index="options.findIndex(({ value }) => value === draft.loudspeakerIds.join())"
        aria-label="Choices of loudspeakers"
      />
      <p class="muted small">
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
  </PanelSection>
</template>
