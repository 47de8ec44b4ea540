<script setup lang="ts">
import { computed } from 'vue'
import {
  type FeedbackReport,
  PAPER_FIGURES,
  POSITION_COLUMNS,
  type PositionReport,
} from '#shared/control/report'
import type { Column } from '../../ui/columns'
import FigureTable from '../../ui/FigureTable.vue'
import FindingList from '../../ui/FindingList.vue'
import { formatDb, formatHz, formatNumber } from '../../ui/format'
import { useFeedback } from './store'

const { report } = defineProps<{ report: FeedbackReport }>()
const feedback = useFeedback()

/** Simulation and frequency response agree when they differ by less than this. */
const AGREEMENT_DB = -60

const checks = computed(() => {
  const { norm, smallGain, simulationErrorDb } = report.checks
  const stable = report.positions.filter(({ loop }) => loop).length
  return [
    {
      name: 'Nominal loop, by the Nyquist criterion',
      passed: report.positions[0].loop !== null,
      result: 'stable on the model and on the measurement',
    },
    {
      name: 'H∞ norm of the weighted loop',
      passed: norm <= report.gamma,
      result: `${norm.toFixed(4)}, against γ = ${report.gamma.toFixed(4)}`,
    },
    {
      name: 'Every head position',
      passed: stable === report.positions.length,
      result: `${stable} of ${report.positions.length} stable`,
    },
    { name: 'Small-gain margin', passed: smallGain < 1, result: `‖ΔT‖ = ${smallGain.toFixed(2)}, against 1` },
    {
      name: 'Sample-by-sample simulation',
      passed: simulationErrorDb < AGREEMENT_DB,
      result: `differs from the frequency response by ${formatDb(simulationErrorDb)}`,
    },
  ]
})
const paper = ({ separationDb, widthM, colourationDb }: (typeof PAPER_FIGURES)['loop']): string =>
  `β ${formatDb(separationDb)}, ${100 * widthM} cm and σ ${formatDb(colourationDb)}`

const COLUMNS: Column<PositionReport>[] = [
  { heading: 'Position', slot: 'name' },
  { heading: 'Loop', kind: 'text', slot: 'loop' },
  ...Object.entries(POSITION_COLUMNS).map(([heading, dbOf]) => ({
    heading,
    value: (row: PositionReport) => formatNumber(dbOf(row)),
  })),
]
</script>

<template>
  <div class="card fitted">
    <FigureTable
      class="dense"
      :rows="report.positions"
      :columns="COLUMNS"
      aria-label="Figures at each position"
    >
      <template #name="{ index }">{{ feedback.positionNames[index] }}</template>
      <template #loop="{ row: { loop } }">
        <AppBadge :tone="loop ? 'good' : 'error'">{{ loop ? 'stable' : 'unstable' }}</AppBadge>
      </template>
    </FigureTable>
  </div>
  <p class="muted small">
    In dB from {{ formatHz(report.band.lowHz) }} to {{ formatHz(report.band.highHz) }}, predicted on design
    data. Least squares (LS) has {{ report.leastSquares.taps }} taps and the loop's delay of
    {{ report.leastSquares.delaySamples }} samples. For a KEMAR in a free field, Samejima et al. print
    {{ paper(PAPER_FIGURES.loop) }} with feedback, and {{ paper(PAPER_FIGURES.leastSquares) }} with least
    squares.
  </p>
  <div class="card fitted">
    <table aria-label="Checks">
      <tbody>
        <tr v-for="{ name, passed, result } in checks" :key="name">
          <th scope="row">{{ name }}</th>
          <td>
            <AppBadge :tone="passed ? 'good' : 'error'">{{ passed ? 'passed' : 'failed' }}</AppBadge>
          </td>
          <td>{{ result }}</td>
        </tr>
      </tbody>
    </table>
  </div>
  <FindingList :findings="report.notes.filter(({ severity }) => severity === 'info')" />
</template>

<style scoped>
/* Thirteen columns have to fit a window of 1280 pixels. */
.dense :deep(:is(th, td)) {
  padding-inline: 5px;
}
</style>
