<script setup lang="ts">
import { computed } from 'vue'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import type { DesignRecord } from '#shared/rig/records'
import { HELD_REMARK } from '#shared/bank/ranges'
import { useRemote } from '../lab/use-remote'
import { useNavigation, type ViewName } from '../stores/navigation'
import { useRig } from '../stores/rig'
import AppButton from '../ui/AppButton.vue'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import FindingList from '../ui/FindingList.vue'
import { formatDb, formatNumber } from '../ui/format'
import MessageBox from '../ui/MessageBox.vue'
import TopView from '../ui/TopView.vue'

/** What a kept bank holds, and what was predicted when it was made. */
const { design } = defineProps<{ design: DesignRecord }>()
const rig = useRig()
const navigation = useNavigation()
const report = useRemote('banks.report', () => ({ id: design.id }))

const figures = computed((): Figure[] => {
  if (!report.value) return []
  const { positions, boostDb, filterSets, megabytes } = report.value
  const note = 'on design data'
  return [
    {
      label: 'Worst position',
      value: formatDb(Math.min(...positions.map(({ effectiveDb }) => effectiveDb))),
      note,
      help: 'The least effective separation at a measured position, with an exact tracker: a ceiling, not a result.',
    },
    {
      label: 'Colouration',
      value: formatDb(Math.max(...positions.map(({ colourationDb }) => colourationDb))),
      note: 'at worst',
    },
    { label: 'Boost', value: formatDb(boostDb), note: 'highest of all poses' },
    {
      label: 'Latency',
      value: formatNumber((1000 * design.latencySamples) / design.sampleRateHz, 1, 'ms'),
      note: `${design.taps} taps`,
    },
    { label: 'Tracker accuracy', value: `${design.settings.trackerAccuracyMm} mm`, note: 'designed for' },
    { label: 'Filter sets', value: String(filterSets), note: formatNumber(megabytes, 1, 'MB') },
  ]
})
const remarks = computed(() =>
  report.value?.notes.flatMap(({ severity, message }) => (severity === 'info' ? message : [])),
)

function open(view: ViewName): void {
  rig.designId = design.id
  navigation.go(view)
}
</script>

<template>
  <MessageBox v-if="report.error" severity="error">{{ report.error }}</MessageBox>
  <template v-else-if="report.value">
    <div class="row">
      <h2 class="grow ellipsis">{{ design.name }}</h2>
      <AppButton @click="open('tracking')">Verify it</AppButton>
      <AppButton @click="open('play')">Listen to it</AppButton>
      <AppButton @click="open('export')">Export it</AppButton>
    </div>
    <FigureStrip :figures />
    <p class="muted">It follows {{ report.value.ranges.join(', ') }}. {{ HELD_REMARK }}</p>
    <div class="grow panes">
      <TopView
        class="card"
        :pose="report.value.positions[0].pose"
        :other-poses="report.value.positions.slice(1).map(({ pose }) => pose)"
      />
      <div class="card scroll" tabindex="0">
        <table :aria-label="`Separation, ${EVIDENCE_LABELS.design}`">
          <thead>
            <tr>
              <th>Position</th>
              <th class="number" :data-help="`Effective separation, ${EVIDENCE_LABELS.design}.`">
                Design data
              </th>
              <th class="number" data-help="The predicted separation in the worst third octave.">
                Weakest band
              </th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="(position, index) in report.value.positions" :key="index">
              <th scope="row">{{ position.name }}</th>
              <td class="number">{{ formatDb(position.effectiveDb) }}</td>
              <td class="number">{{ formatDb(position.weakestBandDb) }}</td>
            </tr>
          </tbody>
        </table>
      </div>
    </div>
    <FindingList :findings="report.value.notes.filter(({ severity }) => severity !== 'info')" />
    <p v-if="remarks?.length" class="muted small">{{ remarks.join(' ') }}</p>
  </template>
</template>

<style scoped>
h2 {
  font-size: 15px;
}

.panes {
  display: grid;
  grid-template: minmax(0, 1fr) / repeat(2, minmax(0, 1fr));
  gap: var(--gap);
  min-height: 220px;
}
</style>
