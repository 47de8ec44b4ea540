<script setup lang="ts">
import { computed, ref } from 'vue'
import { samePose } from '#shared/geometry'
import { LEFT_OUT_CAVEAT, nextMeasurementText } from '#shared/rig/bank-advice'
import { describePose } from '#shared/rig/position-presets'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { type BankScores, USUAL_SPEED_MM_PER_S } from '#shared/scoring/bank-scores'
import { edit } from '../lab/edit'
import LinePlot from '../plots/LinePlot.vue'
import type { Trace } from '../plots/trace'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { optionsOf } from '../ui/field'
import FigureTable from '../ui/FigureTable.vue'
import { formatDb } from '../ui/format'
import { TRACKING_COLUMNS } from './tracking-figures'

/** How well a bank follows the head: between its positions, and with the tracker wrong. */
const { scores } = defineProps<{ scores: BankScores }>()

const AXES = {
  errorMm: { label: 'Error of the tracked pose', unit: 'mm' },
  lagMs: { label: `Lag, with the head moving at ${USUAL_SPEED_MM_PER_S / 10} cm/s`, unit: 'ms' },
}

const rig = useRig()
const navigation = useNavigation()

const axis = ref<keyof typeof AXES>('errorMm')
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
  <MessageBox v-for="text in scores.warnings" :key="text" severity="warning" :text />
  <div class="side-by-side panes">
    <div class="card stack footed">
      <div class="grow scroll" tabindex="0">
        <FigureTable
          :rows="scores.positions"
          :columns="TRACKING_COLUMNS"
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
        <SegmentedControl
          v-model="axis"
          label="Cause"
          :options="optionsOf<keyof typeof AXES>({ errorMm: 'Error', lagMs: 'Lag' })"
        />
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
