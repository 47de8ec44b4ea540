<script setup lang="ts">
import { computed, ref } from 'vue'
import { type Answer, type Factor, formatShare, scoresBy, type Tally } from '#shared/study/scores'
import type { Column } from '../../ui/columns'
import { optionsOf } from '../../ui/field'
import FigureTable from '../../ui/FigureTable.vue'

const { answers } = defineProps<{ answers: readonly Answer[]; directions: number }>()

const FACTOR_LABELS = { system: 'System', stimulus: 'Stimulus', participant: 'Participant' }
const factor = ref<Factor>('system')
const rows = computed(() =>
  scoresBy(answers, factor.value).sort(([a], [b]) => a.localeCompare(b, undefined, { numeric: true })),
)

function share(heading: string, key: Exclude<keyof Tally, 'trials'>, help: string): Column<[string, Tally]> {
  return { heading, help, value: ([, tally]) => formatShare(tally[key]) }
}
const columns = computed((): Column<[string, Tally]>[] => [
  { heading: FACTOR_LABELS[factor.value], value: ([name]) => name },
  { heading: 'Trials', value: ([, { trials }]) => trials },
  share('Correct (q)', 'correct', 'The share of trials answered where they were played.'),
  share('q, mirrored', 'correctedForFrontBack', 'The same, counting front/back confusions as correct.'),
  share('Confusions', 'confused', 'The share of all trials answered at the front/back mirror image.'),
])
</script>

<template>
  <div class="card footed fixed">
    <div class="scroll" tabindex="0" role="group" aria-label="Scores"><FigureTable :rows :columns /></div>
    <div class="row">
      <SegmentedControl v-model="factor" label="Score by" :options="optionsOf(FACTOR_LABELS)" />
      <p class="muted small">
        In brackets: 95 % Wilson intervals, which take trials as independent. Guessing gives q =
        {{ (1 / directions).toFixed(3) }}.
      </p>
    </div>
  </div>
</template>

<style scoped>
.scroll {
  max-height: 26vh;
  overflow-wrap: anywhere;
}
</style>
