<script setup lang="ts">
import { ScanFace } from '@lucide/vue'
import { computed, ref } from 'vue'
import { samePose } from '#shared/geometry'
import { LEFT_OUT_CAVEAT, nextMeasurementText } from '#shared/rig/bank-advice'
import { isBank, isComparable } from '#shared/rig/design-kinds'
import { describePose } from '#shared/rig/position-presets'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { type BankScores, USUAL_SPEED_MM_PER_S } from '#shared/scoring/bank-scores'
import { edit } from '../lab/edit'
import { useRemote } from '../lab/use-remote'
import { seatedFigure } from '../parts/seated-figures'
import LinePlot from '../plots/LinePlot.vue'
import type { Trace } from '../plots/trace'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'
import { optionsByName, optionsOf } from '../ui/field'
import FigureStrip from '../ui/FigureStrip.vue'
import FigureTable from '../ui/FigureTable.vue'
import { formatDb } from '../ui/format'
import { TRACKING_COLUMNS, trackingFigures } from './tracking-figures'
import VerifyView from './VerifyView.vue'
import WorkState from './WorkState.vue'

const AXES = {
  errorMm: { label: 'Error of the tracked pose', unit: 'mm' },
  lagMs: { label: `Lag, with the head moving at ${USUAL_SPEED_MM_PER_S / 10} cm/s`, unit: 'ms' },
}

const rig = useRig()
const navigation = useNavigation()
const verification = useVerification()
const bank = computed(() => (isBank(rig.design) ? rig.design : null))

const comparable = computed(() =>
  rig.designs.filter((design) => bank.value && isComparable(design, bank.value)),
)
const chosenId = ref<string | null>()
/** The newest fixed design, until the user chooses another. Null is the bank's own nominal filters. */
const fixedId = computed({
  get: () =>
    chosenId.value === null
      ? null
      : ((comparable.value.find(({ id }) => id === chosenId.value) ?? comparable.value.at(-1))?.id ?? null),
  set: (id) => (chosenId.value = id),
})

const remote = useRemote(
  'banks.score',
  () => bank.value && { id: bank.value.id, takeIds: verification.takeIds, fixedId: fixedId.value },
)
const scores = computed(() => remote.current)
const seated = useRemote('verify.seated', () => bank.value && { designId: bank.value.id })

const axis = ref<keyof typeof AXES>('errorMm')
const traces = computed<Trace[]>(() => {
  if (!scores.value) return []
  const { trackerErrors: errors, positions } = scores.value
  const x = errors.map((error) => error[axis.value])
  const fixedDb = Math.min(...positions.map((position) => position.fixedDb))
  return [
    { label: 'Mean', colour: 'accent', dots: true, x, y: errors.map(({ meanDb }) => meanDb) },
    { label: 'Worst', colour: 'series-2', dots: true, x, y: errors.map(({ worstDb }) => worstDb) },
    { label: 'Fixed filters, worst', colour: 'muted', dashed: true, x, y: x.map(() => fixedDb) },
  ]
})

/** The advised position, once it has a take that the bank has not seen. */
const followed = computed(() =>
  scores.value?.positions.find(({ pose }) => scores.value && samePose(pose, scores.value.next.pose)),
)

async function addPosition({ next: { pose } }: BankScores): Promise<void> {
  if (!rig.session?.positions.some((position) => samePose(position, pose))) {
    const name = describePose(pose).replaceAll(' to the ', ' ')
    await edit('positions.add', { sessionId: rig.sessionId, positions: [{ ...pose, name }] })
  }
  navigation.go('wizard')
}
</script>

<template>
  <EmptyState v-if="!bank" title="The selected design follows no head" :icon="ScanFace">
    Select a bank in the list of designs, or make one.
    <template #actions
      ><AppButton variant="primary" @click="navigation.go('bank')">Make a bank</AppButton></template
    >
  </EmptyState>
  <VerifyView v-else>
    <div class="row">
      <SelectField
        v-model="fixedId"
        class="fixed other"
        label="Compare with"
        help="The fixed filters that the bank is compared with."
        :options="[{ value: null, label: 'Its nominal filters' }, ...optionsByName(comparable)]"
      />
      <WorkState :remote label="Scoring the bank" again="Score the bank"
        >All figures are predicted effective separation.</WorkState
      >
    </div>
    <MessageBox v-if="remote.error" severity="error">{{ remote.error }}</MessageBox>
    <EmptyState
      v-else-if="!scores"
      class="card"
      :title="remote.busy ? 'Scoring…' : 'Not scored yet'"
      :icon="ScanFace"
    >
      The bank is designed again without each position in turn, and scored there.
    </EmptyState>
    <template v-else>
      <MessageBox v-for="warning in scores.warnings" :key="warning" severity="warning">{{
        warning
      }}</MessageBox>
      <FigureStrip :figures="[seatedFigure(seated.current), ...trackingFigures(scores)]" />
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
          <div class="row">
            <span class="grow muted small">{{ LEFT_OUT_CAVEAT }}</span>
            <AppButton
              data-help="Plays sweeps through the bank’s filters for a position that you choose."
              @click="navigation.go('separation')"
              >Prove it by measurement</AppButton
            >
          </div>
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
        The interpolation is least sure at “{{ followed.name }}”. That has been measured since, and the bank
        gives {{ formatDb(followed.leftOutDb) }} there without having seen it. A new bank would use that take
        too.
        <template #actions><AppButton @click="navigation.go('bank')">Make a new bank</AppButton></template>
      </MessageBox>
      <MessageBox v-else>
        {{ nextMeasurementText(scores) }}
        <template v-if="scores.next.helps" #actions
          ><AppButton @click="addPosition(scores)">Measure there</AppButton></template
        >
      </MessageBox>
    </template>
  </VerifyView>
</template>

<style scoped>
.other {
  --control-width: 220px;
  width: 320px;
}

.panes {
  grid-template-columns: minmax(0, 5fr) minmax(0, 6fr);
  min-height: 240px;
}
</style>
