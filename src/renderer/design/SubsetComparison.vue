<script setup lang="ts">
import { computed } from 'vue'
import { METHODS } from '#shared/design/methods'
import { criterionText, EFFECTIVE_WIDTH } from '#shared/evaluation/sweet-spot'
import { leftOutCaveat } from '#shared/suggestions/left-out'
import { subsetName } from '#shared/suggestions/loudspeaker-subsets'
import { useDraft } from '../stores/draft'
import AppBadge from '../ui/AppBadge.vue'
import AppButton from '../ui/AppButton.vue'
import { formatDb, formatWidth } from '../ui/format'
import MessageBox from '../ui/MessageBox.vue'
import ProgressBar from '../ui/ProgressBar.vue'
import { useSearches } from './searches'

const draft = useDraft()
const searches = useSearches()
const { subsetSearch } = searches
const method = computed(() => METHODS[searches.subsetRecipe?.method ?? draft.method])
const idsOf = (subset: readonly number[]): string[] =>
  subset.map((index) => searches.subsetRecipe?.loudspeakerIds[index] ?? '')
</script>

<template>
  <section class="card stack comparison" aria-label="Which loudspeakers earn their place?">
    <div class="row head">
      <h2 class="grow">Which loudspeakers earn their place?</h2>
      <ProgressBar
        v-if="subsetSearch.busy"
        class="grow"
        label="Comparing"
        :progress="subsetSearch.report"
        @cancel="subsetSearch.cancel"
      />
      <AppButton v-else-if="!searches.comparison" variant="primary" @click="searches.compare"
        >Compare them</AppButton
      >
    </div>
    <MessageBox v-if="subsetSearch.error" class="text" severity="error">{{ subsetSearch.error }}</MessageBox>
    <p v-if="!searches.comparison" class="muted small text">
      {{ method.label }} designs are made for all the loudspeakers, for all but each one, and for pairs. Each
      is scored on head positions that it has not seen.
    </p>
    <template v-else>
      <ul class="row text worth" aria-label="Effective separation that is lost without each loudspeaker">
        <li v-for="{ name, worthDb, earnsItsPlace } in searches.comparison.loudspeakers" :key="name">
          <AppBadge :tone="earnsItsPlace ? 'good' : 'neutral'"
            >{{ name }}
            {{
              worthDb === null ? 'is needed' : `adds ${earnsItsPlace ? '' : 'only '}${formatDb(worthDb)}`
            }}</AppBadge
          >
        </li>
      </ul>
      <table aria-label="Choices of loudspeakers">
        <thead>
          <tr>
            <th>Loudspeakers</th>
            <th class="number">Mean</th>
            <th class="number">Worst</th>
            <th class="number">Sweet spot</th>
            <th class="number">Nominal</th>
            <th class="number">Boost</th>
            <th><span class="visually-hidden">Choose</span></th>
          </tr>
        </thead>
        <tbody>
          <tr
            v-for="{ loudspeakers, leftOut, nominal } in searches.comparison.subsets"
            :key="loudspeakers.join()"
          >
            <th scope="row">{{ subsetName(loudspeakers, searches.comparison.loudspeakers) }}</th>
            <td class="number">{{ formatDb(leftOut?.meanEffectiveDb) }}</td>
            <td class="number">{{ formatDb(leftOut?.worstEffectiveDb) }}</td>
            <td class="number">{{ formatWidth(leftOut?.width) }}</td>
            <td class="number">{{ formatDb(nominal.effectiveDb) }}</td>
            <td class="number">{{ formatDb(nominal.boostDb) }}</td>
            <td class="number choose">
              <AppBadge v-if="idsOf(loudspeakers).join() === draft.loudspeakerIds.join()" tone="accent"
                >in use</AppBadge
              >
              <AppButton v-else variant="quiet" @click="draft.loudspeakerIds = idsOf(loudspeakers)"
                >Use</AppButton
              >
            </td>
          </tr>
        </tbody>
      </table>
      <p class="muted small text">
        <template v-if="searches.comparison.subsets[0].leftOut">
          Mean, worst and sweet spot ({{ criterionText(EFFECTIVE_WIDTH) }}) are effective separation on
          positions left out. Nominal is on design data.
        </template>
        {{ leftOutCaveat(searches.comparison.subsets[0]) }}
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

.choose {
  padding-block: 0;
}
</style>
