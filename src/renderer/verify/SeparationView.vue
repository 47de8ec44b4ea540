<script setup lang="ts">
import { Play } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { earLevels } from '#shared/evaluation/indices'
import { earCurves, type Input, separationCurve } from '#shared/evaluation/virtual-system'
import { describePose } from '#shared/rig/position-presets'
import { EVIDENCE_LABELS, verificationTake } from '#shared/rig/queries'
import { FEEDBACK_METHOD } from '#shared/rig/records'
import { fftSizeOf } from '#shared/signal/fft'
import { requirePair } from '#shared/signal/pair'
import { binFrequencies } from '#shared/signal/spectrum'
import { formatSeparation, headlineFigures, scoredPositions } from '../parts/design-figures'
import { useAction } from '../lab/use-action'
import { usePlants } from '../lab/use-plants'
import { useRemote } from '../lab/use-remote'
import PlacementCard from '../parts/PlacementCard.vue'
import TakeProgress from '../parts/TakeProgress.vue'
import FrequencyPlot from '../plots/FrequencyPlot.vue'
import { plotSpectra } from '../plots/path-traces'
import {
  INPUT_OPTIONS,
  naturalTrace,
  predictedTraces,
  SEPARATION_AXIS,
  withinBand,
} from '../plots/system-traces'
import type { Trace } from '../plots/trace'
import { useRig } from '../stores/rig'
import AppBadge from '../ui/AppBadge.vue'
import AppButton from '../ui/AppButton.vue'
import EmptyState from '../ui/EmptyState.vue'
import FigureStrip from '../ui/FigureStrip.vue'
import FindingList from '../ui/FindingList.vue'
import { formatDb, formatHz } from '../ui/format'
import { vKeepInView } from '../ui/keep-in-view'
import MessageBox from '../ui/MessageBox.vue'
import NeedsDesign from '../parts/NeedsDesign.vue'
import SegmentedControl from '../ui/SegmentedControl.vue'

const rig = useRig()
const input = ref<Input>('left')
const position = computed(() => rig.shown?.position)

const assessment = useRemote('designs.assess', () =>
  rig.design && position.value
    ? {
        ids: [rig.designId],
        takeIds: rig.takeIds,
        shownIndex: rig.shownIndex,
      }
    : null,
)
const scored = computed(() => assessment.value?.find(({ id }) => id === rig.designId))

const verificationAt = (id: string): string | undefined =>
  rig.design ? verificationTake(rig.rig, rig.design, id)?.id : undefined
const plants = usePlants(() => rig.measured.flatMap((each) => verificationAt(each.position.id) ?? []))

const rows = computed(() => {
  const { design } = rig
  if (!design || !scored.value) return []
  return scoredPositions(rig.rig, scored.value, design.sources).map((row) => {
    const through = plants.loaded.get(verificationAt(row.position.id) ?? '')
    return {
      ...row,
      through,
      remeasuredDb:
        through && earLevels(plotSpectra(through), through.sampleRateHz, design.band).separationDb,
    }
  })
})
const shown = computed(() => scored.value && rows.value[scored.value.shownIndex])

const traces = computed<Trace[]>(() => {
  if (!rig.design || !scored.value || !shown.value) return []
  const { band } = rig.design
  const { curves } = scored.value
  const { through } = shown.value
  const expected = [...predictedTraces(curves, input.value, band), naturalTrace(curves, input.value)]
  if (!through) return expected
  const spectra = requirePair(plotSpectra(through))
  const x = binFrequencies(fftSizeOf(spectra.LL), through.sampleRateHz)
  const y = separationCurve(earCurves(spectra), input.value)
  // Dashed, so that the prediction shows through where the two agree.
  return [{ label: 'Re-measured', colour: 'series-2', dashed: true, x, y, ...withinBand(band) }, ...expected]
})

const measurement = useAction('takes.measure', { sound: true })
// The sweeps must not go on under another design's name, or with no Stop button.
watch([() => rig.designId, () => rig.positionId], measurement.reset)
const lastTake = computed(() =>
  rig.rig.takes.findLast((take) => take.designId === rig.designId && take.positionId === rig.positionId),
)
const obstacle = computed(() => {
  if (rig.design?.method === FEEDBACK_METHOD)
    return 'A feedback loop cannot be closed through a sound card, so it is only predicted.'
  return rig.setup.device
    ? null
    : 'Choose an audio device in the Rig step to prove the prediction by measurement.'
})

function remeasure(): void {
  void measurement.run({
    sessionId: rig.sessionId,
    systemId: rig.systemId,
    positionId: rig.positionId,
    kind: 'verification',
    designId: rig.designId,
  })
}
</script>

<template>
  <NeedsDesign v-if="!rig.design || !position" />
  <PlacementCard
    v-else-if="measurement.busy"
    :position
    :name="position.name"
    :instruction="`Through “${rig.design.name}”`"
  >
    <TakeProgress
      :progress="measurement.report"
      :input-names="['Left ear', 'Right ear']"
      @stop="measurement.cancel"
    />
  </PlacementCard>
  <EmptyState v-else-if="assessment.error" title="This design cannot be scored" role="alert">{{
    assessment.error
  }}</EmptyState>
  <EmptyState v-else-if="!scored || !shown" title="Scoring…" />
  <div v-else class="stack scroll view">
    <FigureStrip
      :figures="headlineFigures(rows, scored, (1000 * rig.design.latencySamples) / rig.design.sampleRateHz)"
    />
    <MessageBox
      v-for="error in [measurement.error ?? [], ...plants.errors.values()].flat()"
      :key="error"
      severity="error"
      >{{ error }}</MessageBox
    >
    <FindingList :findings="lastTake?.findings ?? []" />
    <FrequencyPlot
      class="plot"
      :title="`Separation with “${rig.design.name}” at “${shown.position.name}”`"
      :traces
      :y="SEPARATION_AXIS"
      :smoothing="6"
    >
      <template #tools><SegmentedControl v-model="input" label="Input" :options="INPUT_OPTIONS" /></template>
    </FrequencyPlot>
    <div class="card stack positions">
      <div class="scroll">
        <table
          :aria-label="`Figures from ${formatHz(rig.design.band.lowHz)} to ${formatHz(rig.design.band.highHz)}`"
        >
          <thead>
            <tr>
              <th>Position</th>
              <th class="number">Natural</th>
              <th class="number">Predicted</th>
              <th>How</th>
              <th class="number">Re-measured</th>
              <th class="number">Colouration</th>
              <th class="number">Boost</th>
            </tr>
          </thead>
          <tbody>
            <tr
              v-for="row in rows"
              :key="row.position.id"
              v-keep-in-view="row.position.id === rig.positionId"
              :class="{ selected: row.position.id === rig.positionId }"
              @click="rig.positionId = row.position.id"
            >
              <th scope="row">
                <button class="plain" :aria-pressed="row.position.id === rig.positionId">
                  {{ row.position.name }}
                </button>
                <AppBadge v-if="row.worst" tone="warning" class="worst">worst</AppBadge>
              </th>
              <td class="number">{{ formatDb(row.indices?.naturalDb) }}</td>
              <td class="number">{{ formatSeparation(row.indices) }}</td>
              <td class="muted">{{ EVIDENCE_LABELS[row.evidence] }}</td>
              <td class="number">
                <strong>{{ formatDb(row.remeasuredDb) }}</strong>
              </td>
              <td class="number">{{ formatDb(row.indices?.colourationDb) }}</td>
              <td class="number">{{ formatDb(row.indices?.boostDb) }}</td>
            </tr>
          </tbody>
        </table>
      </div>
      <div class="row action">
        <span class="grow muted">
          Figures are for {{ formatHz(rig.design.band.lowHz) }} to {{ formatHz(rig.design.band.highHz) }}.
          {{ obstacle ?? `To prove them, put the head at “${position.name}” (${describePose(position)}).` }}
        </span>
        <AppButton variant="primary" :icon="Play" :disabled="obstacle !== null" @click="remeasure"
          >Measure through the filters</AppButton
        >
      </div>
    </div>
  </div>
</template>

<style scoped>
.view {
  gap: var(--gap);
}

.plot {
  flex: 1 0 250px;
}

.positions {
  flex: 0 1 auto;
  gap: 0;
  min-height: 130px;
  max-height: 45%;
  overflow: hidden;
}

tbody tr {
  cursor: pointer;
}

.worst {
  margin-left: 8px;
}

.action {
  padding: 6px 10px;
  border-top: 1px solid var(--line);
}
</style>
