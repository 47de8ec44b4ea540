<script setup lang="ts">
import { computed } from 'vue'
import { verdictSentence } from '#shared/rig/verification'
import { useNavigation } from '../stores/navigation'
import { type Check, VERDICT_TONES } from '../stores/verification'
import { formatBandHz, formatDb } from '../ui/format'

const { check } = defineProps<{ check: Check }>()
const navigation = useNavigation()
const outdated = computed(() => check.changes.length > 0)
const measured = computed(() => check.verification?.measured)
</script>

<template>
  <MessageBox v-if="!check.verification" role="status">Comparing the take with its prediction…</MessageBox>
  <MessageBox v-else :severity="outdated ? 'info' : VERDICT_TONES[check.verification.verdict]" role="status">
    <p v-if="outdated">
      <strong>Out of date.</strong> {{ check.changes.join(' ') }} Measure through the filters again.
    </p>
    <p :class="{ muted: outdated }">
      <strong>{{ verdictSentence(check.verification) }}</strong>
      <template v-if="measured">
        Weakest band {{ formatDb(measured.weakestBandDb) }} at {{ formatBandHz(measured.weakestBandHz) }}.
        <template v-if="navigation.isLab">β is {{ formatDb(measured.separationDb) }}.</template>
      </template>
    </p>
    <p v-for="{ message } in outdated ? [] : check.verification.findings" :key="message">{{ message }}</p>
  </MessageBox>
</template>
