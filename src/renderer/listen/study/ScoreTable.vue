<script setup lang="ts">
import { computed, ref } from 'vue'
import { type Answer, type Factor, formatShare, scoresBy } from '#shared/study/scores'
import { optionsOf } from '../../ui/field'

const { answers } = defineProps<{ answers: readonly Answer[]; directions: number }>()

const FACTOR_LABELS: Record<Factor, string> = {
  system: 'System',
  stimulus: 'Stimulus',
  participant: 'Participant',
}
const COLUMNS = [
  { key: 'correct', label: 'Correct (q)', help: 'The share of trials answered where they were played.' },
  {
    key: 'correctedForFrontBack',
    label: 'q, mirrored',
    help: 'The same, counting front/back confusions as correct.',
  },
  {
    key: 'confused',
    label: 'Confusions',
    help: 'The share of all trials answered at the front/back mirror image.',
  },
] as const

const factor = ref<Factor>('system')
const rows = computed(() =>
  scoresBy(answers, factor.value).sort(([a], [b]) => a.localeCompare(b, undefined, { numeric: true })),
)
</script>

<template>
  <div class="card footed fixed">
    <div class="scroll" tabindex="0" role="group" aria-label="Scores">
      <table>
        <thead>
          <tr>
            <th>
              <SegmentedControl v-model="factor" label="Score by" :options="optionsOf(FACTOR_LABELS)" />
            </th>
            <th class="number">Trials</th>
            <th v-for="{ key, label, help } in COLUMNS" :key class="number" :data-help="help">{{ label }}</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="[name, score] in rows" :key="name">
            <th scope="row" class="ellipsis name" :title="name">{{ name }}</th>
            <td class="number">{{ score.trials }}</td>
            <td v-for="{ key } in COLUMNS" :key class="number">{{ formatShare(score[key]) }}</td>
          </tr>
        </tbody>
      </table>
    </div>
    <p class="muted small">
      In brackets: 95 % Wilson intervals, which take trials as independent. Guessing gives q =
      {{ (1 / directions).toFixed(3) }}.
    </p>
  </div>
</template>

<style scoped>
.scroll {
  max-height: 26vh;
}

.name {
  width: 40%;
  max-width: 0;
}
</style>
