<script setup lang="ts">
import { computed } from 'vue'
import { counted } from '#shared/counted'
import { samePose } from '#shared/geometry'
import { LEFT_OUT_CAVEAT, nextMeasurementText } from '#shared/rig/bank-advice'
import { describePose } from '#shared/rig/position-presets'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { type BankScores, type PositionScore, USUAL_SPEED_MM_PER_S } from '#shared/scoring/bank-scores'
import type { SeatedScore } from '#shared/scoring/seated'
import { edit } from '../lab/edit'
import { seatedFigure } from '../parts/seated-figures'
import LinePlot from '../plots/LinePlot.vue'
import type { Trace } from '../plots/trace'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { type Column, dbColumn } from '../ui/columns'
import { optionsOf } from '../ui/field'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import FigureTable from '../ui/FigureTable.vue'
import { formatDb } from '../ui/format'

/** How well a bank follows the head: between its positions, and with the tracker wrong. */
const { scores, seated } = defineProps<{ scores: BankScores; seated?: SeatedScore | null }>()
const axis = defineModel<'errorMm' | 'lagMs'>({ required: true })

/** A camera tracker and the sound's buffers together lag by about 50 ms, which is this much at the usual speed. */
const HEADLINE_ERROR_MM = 5

const COLUMNS: Column<PositionScore>[] = [
  { heading: 'Position', value: ({ name }) => `${name} `, slot: 'held' },
  dbColumn(
    'Left out',
    (row) => row.leftOutDb,
    'From filters that have not seen this position. At the edge there is nothing to interpolate from, and no figure.',
  ),
  dbColumn(
    'Design data',
    (row) => row.designDataDb,
    'From the bank as it is, on a take that it was made from: a ceiling, not a result.',
  ),
  dbColumn('Fixed', (row) => row.fixedDb, 'From the fixed filters that the bank is compared with.'),
]

const AXES = {
  errorMm: { label: 'Error of the tracked pose', unit: 'mm' },
  lagMs: { label: `Lag, with the head moving at ${USUAL_SPEED_MM_PER_S / 10} cm/s`, unit: 'ms' },
}
const CAUSES = optionsOf({ errorMm: 'Error', lagMs: 'Lag' })

const rig = useRig()
const navigation = useNavigation()

const figures = computed((): Figure[] => {
  const { positions, trackerErrors } = scores
  const leftOut = positions.flatMap(({ leftOutDb, held }) => (leftOutDb === null || held ? [] : leftOutDb))
  const error = trackerErrors.find(({ errorMm }) => errorMm === HEADLINE_ERROR_MM)
  return [
    seatedFigure(seated),
    {
      label: 'Left out, worst',
      value: formatDb(Math.min(...leftOut)),
      note: leftOut.length > 0 ? counted(leftOut.length, 'position') : 'every position is at the edge',
      help: 'The least effective separation within the bank, each position with filters that have not seen it.',
    },
    {
      label: 'Design data, worst',
      value: formatDb(Math.min(...positions.flatMap(({ designDataDb }) => designDataDb ?? []))),
      note: 'a ceiling',
    },
    {
      label: `Tracker ${HEADLINE_ERROR_MM} mm off, worst`,
      value: formatDb(error?.worstDb),
      note: error && `design data; ${error.lagMs} ms of lag at ${USUAL_SPEED_MM_PER_S / 10} cm/s`,
      help: 'The least effective separation with the pose this far off in any one direction, tried at a few positions spread over the bank.',
    },
    {
      label: 'Fixed filters, worst',
      value: formatDb(Math.min(...positions.map(({ fixedDb }) => fixedDb))),
      note: 'at the same positions',
    },
  ]
})

const traces = computed<Trace[]>(() => {
  const { trackerErrors: errors, positions } = scores
  const x = errors.map((error) => error[axis.value])
  const fixedDb = Math.min(...positions.map((position) => position.fixedDb))
  return [
    { label: 'Mean', colour: 'accent', dots: true, x, y: errors.map(({ meanDb }) => meanDb) },
    { label: 'Worst', colour: 'series-2', dots: true, x, y: errors.map(({ worstDb }) => worstDb) },
    { label: 'Fixed filters, worst', colour: 'muted', dashed: true, x, y: x.map(() => fixedDb) },
  ]
})

/** The advised position, once it has a take that the bank has not seen. */
const followed = computed(() => scores.positions.find(({ pose }) => samePose(pose, scores.next.pose)))

async function addPosition(): Promise<void> {
  const { pose } = scores.next
  if (!rig.session?.positions.some((position) => samePose(position, pose))) {
    const name = describePose(pose).replaceAll(' to the ', ' ')
    await edit('positions.add', { sessionId: rig.sessionId, positions: [{ ...pose, name }] })
  }
  navigation.go('wizard')
}
</script>

<template>
  <FigureStrip :figures />
  <MessageBox v-for="text in scores.warnings" :key="text" severity="warning" :text />
  <div class="side-by-side panes">
    <div class="card stack footed">
      <div class="grow scroll" tabindex="0">
        <FigureTable
          :rows="scores.positions"
          :columns="COLUMNS"
          aria-label="Effective separation at each position"
        >
          <template #held="{ row }">
            <AppBadge
              v-if="row.held"
              tone="warning"
              data-help="It lies beyond the bank, which holds its nearest edge."
              >beyond</AppBadge
            >
          </template>
        </FigureTable>
      </div>
      <p class="muted small">{{ LEFT_OUT_CAVEAT }}</p>
    </div>
    <LinePlot
      :title="`With the tracker wrong, ${EVIDENCE_LABELS.design}`"
      :traces
      :x="AXES[axis]"
      :y="{ label: 'Separation', unit: 'dB', min: 0 }"
    >
      <template #tools>
        <SegmentedControl v-model="axis" label="Cause" :options="CAUSES" />
      </template>
    </LinePlot>
  </div>
  <MessageBox v-if="followed">
    The interpolation is least sure at “{{ followed.name }}”. That has been measured since, and the bank gives
    {{ formatDb(followed.leftOutDb) }} there without having seen it. A new bank would use that take too.
    <template #actions><AppButton @click="navigation.go('bank')">Make a new bank</AppButton></template>
  </MessageBox>
  <MessageBox v-else>
    {{ nextMeasurementText(scores) }}
    <template v-if="scores.next.helps" #actions
      ><AppButton @click="addPosition">Measure there</AppButton></template
    >
  </MessageBox>
</template>

<style scoped>
.panes {
  grid-template-columns: minmax(0, 5fr) minmax(0, 6fr);
  min-height: 240px;
}
</style>
