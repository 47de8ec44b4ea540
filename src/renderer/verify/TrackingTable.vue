<script setup lang="ts">
import type { PositionScore } from '#shared/scoring/bank-scores'
import AppBadge from '../ui/AppBadge.vue'
import { formatDb } from '../ui/format'

defineProps<{ positions: readonly PositionScore[] }>()

const HEADINGS = {
  'Left out':
    'From filters that have not seen this position. At the edge there is nothing to interpolate from, and no figure.',
  'Design data': 'From the bank as it is, on a take that it was made from: a ceiling, not a result.',
  Fixed: 'From the fixed filters that the bank is compared with.',
}
</script>

<template>
  <table aria-label="Effective separation at each position">
    <thead>
      <tr>
        <th>Position</th>
        <th v-for="(help, heading) in HEADINGS" :key="heading" class="number" :data-help="help">
          {{ heading }}
        </th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="({ name, held, leftOutDb, designDataDb, fixedDb }, index) in positions" :key="index">
        <th scope="row">
          {{ name }}
          <AppBadge
            v-if="held"
            tone="warning"
            data-help="It lies beyond the bank, which holds its nearest edge."
            >beyond</AppBadge
          >
        </th>
        <td class="number">{{ formatDb(leftOutDb) }}</td>
        <td class="number">{{ formatDb(designDataDb) }}</td>
        <td class="number">{{ formatDb(fixedDb) }}</td>
      </tr>
    </tbody>
  </table>
</template>
