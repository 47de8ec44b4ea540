<script setup lang="ts">
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { formatSeparation, type ScoredPosition } from '../parts/design-figures'
import { type Check, useVerification } from '../stores/verification'
import AppBadge from '../ui/AppBadge.vue'
import { formatDb } from '../ui/format'
import { vKeepInView } from '../ui/keep-in-view'
import { VERDICT_TONES } from './verdict-tones'

defineProps<{ rows: readonly (ScoredPosition & { readonly check?: Check })[] }>()
const verification = useVerification()

const HEADINGS = {
  'No filters': 'The effective separation of plain stereo: what the head’s shadow gives for free.',
  Predicted: 'Effective separation: the mean crosstalk of all third octaves.',
  'Weakest band': 'The predicted separation in the worst third octave.',
  β: 'The predicted mean of decibels, as the papers give it. Deep nulls raise it.',
  Colouration: 'σ: the standard deviation of the intended ear’s level.',
}
</script>

<template>
  <table>
    <thead>
      <tr>
        <th>Position</th>
        <th v-for="(help, heading) in HEADINGS" :key="heading" class="number" :data-help="help">
          {{ heading }}
        </th>
        <th>How</th>
        <th class="number" data-help="The effective separation that was measured through the filters.">
          Re-measured
        </th>
        <th>Verdict</th>
      </tr>
    </thead>
    <tbody>
      <tr
        v-for="{ position, worst, indices, evidence, check } in rows"
        :key="position.id"
        v-keep-in-view="position.id === verification.positionId"
        :class="{ selected: position.id === verification.positionId }"
        @click="verification.positionId = position.id"
      >
        <th scope="row">
          <button class="plain" :aria-pressed="position.id === verification.positionId">
            {{ position.name }}
          </button>
          <AppBadge v-if="worst" tone="warning" class="worst">worst</AppBadge>
        </th>
        <td class="number">{{ formatDb(indices?.naturalEffectiveDb) }}</td>
        <td class="number">{{ formatSeparation(indices) }}</td>
        <td class="number">{{ formatDb(indices?.weakestBandDb) }}</td>
        <td class="number">{{ formatDb(indices?.separationDb) }}</td>
        <td class="number">{{ formatDb(indices?.colourationDb) }}</td>
        <td class="muted">{{ EVIDENCE_LABELS[evidence] }}</td>
        <td class="number">
          <component :is="check?.changes.length ? 's' : 'strong'">{{
            formatDb(check?.verification?.measured?.effectiveDb)
          }}</component>
        </td>
        <td>
          <AppBadge v-if="check?.changes.length">out of date</AppBadge>
          <AppBadge v-else-if="check?.verification" :tone="VERDICT_TONES[check.verification.verdict]">
            {{ check.verification.verdict }}
          </AppBadge>
        </td>
      </tr>
    </tbody>
  </table>
</template>

<style scoped>
tbody tr {
  cursor: pointer;
}

.worst {
  margin-left: 8px;
}
</style>
