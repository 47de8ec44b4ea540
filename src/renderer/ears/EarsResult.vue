<script setup lang="ts">
import { computed } from 'vue'
import type { OwnEarsResult } from '#shared/api/ears'
import { counted } from '#shared/counted'
import type { DesignRecord } from '#shared/rig/records'
import { verdictSentence } from '#shared/rig/verification'
import { seatedFigure } from '../parts/seated-figures'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import { formatDb } from '../ui/format'

const SEVERITIES = { passed: 'good', doubtful: 'warning', failed: 'error' } as const

const { result, design } = defineProps<{ result: OwnEarsResult; design: DesignRecord }>()

const figures = computed<Figure[]>(() => {
  const { proof, repeatedTakes, trackerScale } = result
  const proved = {
    label: 'Separation at a new pose',
    value: formatDb(proof?.measured?.effectiveDb),
    note: `re-measured${design.simulated ? ' in the simulator' : ''}`,
    help: 'Effective separation, measured through the filters at a pose that they were not made from.',
  }
  const takes = {
    label: 'Made from',
    value: counted(design.sources.length, 'take'),
    note: `${repeatedTakes} repeated`,
  }
  const scale = { label: 'The tracker’s scale', value: `${trackerScale?.toFixed(1)} ×`, note: 'allowed for' }
  return [proved, seatedFigure(proof?.seated), takes, ...(trackerScale === null ? [] : [scale])]
})
const warnings = computed(() => {
  const findings = result.proof?.verdict === 'passed' ? [] : (result.proof?.findings ?? [])
  // The sitting chooses the response's length, so advice on it could not be followed.
  return [
    ...findings.filter(({ code }) => code !== 'length').map(({ message }) => message),
    ...result.warnings,
  ]
})
</script>

<template>
  <FigureStrip :figures />
  <MessageBox
    v-if="result.proof"
    :severity="SEVERITIES[result.proof.verdict]"
    :text="verdictSentence(result.proof)"
  />
  <MessageBox
    v-else
    severity="warning"
    text="The filters are not proved, because the head did not hold still for that."
  />
  <MessageBox v-for="text in warnings" :key="text" severity="warning" :text />
</template>
