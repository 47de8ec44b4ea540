<script setup lang="ts">
import { ArrowRight, Play } from '@lucide/vue'
import { computed, ref, useTemplateRef, watch } from 'vue'
import { type Input, virtualSystem } from '#shared/evaluation/virtual-system'
import { kindOf } from '#shared/rig/design-kinds'
import { describePose } from '#shared/rig/position-presets'
import { designEvidence } from '#shared/rig/verification'
import { useAction } from '../lab/use-action'
import { usePlants } from '../lab/use-plants'
import { useRemote } from '../lab/use-remote'
import { headlineFigures, type ScoredPosition, scoredRows } from '../parts/design-figures'
import LevelPlot from '../parts/LevelPlot.vue'
import PlacementCard from '../parts/PlacementCard.vue'
import SeparationPlot from '../parts/SeparationPlot.vue'
import { plotSpectra } from '../plots/path-traces'
import { separationValues, withinBand } from '../plots/system-traces'
import type { Trace } from '../plots/trace'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'
import type { Column } from '../ui/columns'
import { optionsOf } from '../ui/field'
import FigureStrip from '../ui/FigureStrip.vue'
import { formatHz } from '../ui/format'
import DirectionPlot from './DirectionPlot.vue'
import PositionTable from './PositionTable.vue'
import TemperaturePlot from './TemperaturePlot.vue'
import VerdictBox from './VerdictBox.vue'
import VerifyView from './VerifyView.vue'

/** With swapped ears the re-measured curve lies as far below zero as the predicted one lies above. */
const SPAN_DB = 140

const rig = useRig()
const navigation = useNavigation()
const verification = useVerification()
const position = computed(() => verification.shown?.position)
const input = ref<Input>()

const scores = useRemote('verify.scores', () => verification.scoring)
const scored = computed(() => scores.value?.find(({ id }) => id === rig.designId))

const rows = computed(() => {
  const { design } = rig
  if (!design || !scored.value) return []
  return scoredRows(scored.value, verification.scored, (take) => designEvidence(design, take)).map((row) => ({
    ...row,
    check: verification.checks.find((check) => check.position.id === row.position.id),
  }))
})
const shown = computed(() => scored.value && rows.value[scored.value.shownIndex])

const throughId = computed(() => {
  const take = shown.value?.check?.take
  return take?.status === 'accepted' ? take.id : null
})
const plants = usePlants(() => (throughId.value ? [throughId.value] : []))

function remeasuredTraces(drawn: Input): Trace[] {
  const through = plants.loaded.get(throughId.value ?? '')
  if (!through || !rig.design) return []
  const { frequenciesHz: x, natural: ears } = virtualSystem(null, plotSpectra(through), through.sampleRateHz)
  const label = shown.value?.check?.changes.length ? 'Re-measured, out of date' : 'Re-measured'
  const values = { x, ...separationValues(ears, drawn), ...withinBand(rig.design.band) }
  // It is dashed, so that the prediction shows through where the two agree.
  return [{ label, colour: 'series-2', dashed: true, ...values }]
}

/** The plots that may stand beside the separation. */
const secondPlots = computed(() => {
  const check = shown.value?.check
  const measured = check?.changes.length ? null : check?.verification?.spectrum
  return {
    level: { label: 'Level', component: LevelPlot, props: { predicted: scored.value?.spectrum, measured } },
    temperature: { label: 'Temperature', component: TemperaturePlot, props: {} },
    direction: { label: 'Direction', component: DirectionPlot, props: {} },
  }
})
const chosenSecond = ref<keyof typeof secondPlots.value>('level')
const second = computed(() => secondPlots.value[navigation.isLab ? chosenSecond.value : 'level'])
/** It may have figures of its own for the table of positions. */
const secondPlot = useTemplateRef<{ columns?: Column<ScoredPosition>[] }>('secondPlot')

const measurement = useAction('takes.measure', { sound: true })
// The sweeps must not go on under another design's name, or with no Stop button.
watch([() => rig.designId, () => verification.positionId], measurement.reset)
const errors = computed(() =>
  [measurement.error ?? [], verification.error ?? [], ...plants.errors.values()].flat(),
)
const obstacle = computed(
  () =>
    (rig.design && kindOf(rig.design).whyNotMeasured) ??
    (rig.setup.device
      ? null
      : 'Choose an audio device in the Rig step to prove the prediction by measurement.'),
)

/** Nothing more can be proved here, so the next step leads. */
const isSettled = computed(() => verification.passed || obstacle.value !== null)

function remeasure(): void {
  const { sessionId, systemId, designId } = rig
  const { positionId } = verification
  void measurement.run({ sessionId, systemId, positionId, kind: 'verification', designId })
}
</script>

<template>
  <PlacementCard
    v-if="measurement.busy && position && rig.design"
    :position
    :name="position.name"
    :instruction="`Through “${rig.design.name}”`"
    :measurement
  />
  <VerifyView v-else v-slot="{ design }">
    <EmptyState v-if="scores.error" title="This design cannot be scored" role="alert">{{
      scores.error
    }}</EmptyState>
    <EmptyState v-else-if="!scored || !shown || !position" title="Scoring…" />
    <template v-else>
      <FigureStrip :figures="headlineFigures(rows, scored, design)" />
      <MessageBox v-for="error in errors" :key="error" severity="error" :text="error" />
      <VerdictBox v-if="shown.check && !verification.error" :check="shown.check" />
      <template v-else-if="!design.levelFaults?.length">
        <MessageBox v-for="fault in scored.levelFaults" :key="fault" severity="warning" :text="fault" />
      </template>
      <div class="side-by-side plot">
        <SeparationPlot
          v-model="input"
          :title="`Separation with “${design.name}” at “${shown.position.name}”`"
          :curves="scored.curves"
          :band="design.band"
          :take-id="shown.take.id"
          :others="remeasuredTraces"
          :span-db="SPAN_DB"
        />
        <component :is="second.component" ref="secondPlot" v-bind="second.props" />
      </div>
      <div class="card stack footed positions">
        <div class="scroll">
          <PositionTable
            :rows
            :more-columns="secondPlot?.columns"
            :aria-label="`Figures from ${formatHz(design.band.lowHz)} to ${formatHz(design.band.highHz)}`"
          />
        </div>
        <div class="row">
          <span class="grow muted">
            Figures are for {{ formatHz(design.band.lowHz) }} to {{ formatHz(design.band.highHz) }}.
            {{ obstacle ?? `To prove them, put the head at “${position.name}” (${describePose(position)}).` }}
          </span>
          <SelectField
            v-if="navigation.isLab"
            v-model="chosenSecond"
            class="fixed"
            label="Second plot"
            help="The level at the ears, the separation in warmer or colder air, or the direction that a model hears."
            :options="optionsOf(secondPlots)"
          />
          <AppButton
            :variant="isSettled ? 'normal' : 'primary'"
            :icon="Play"
            :disabled="obstacle !== null"
            @click="remeasure"
            >Measure through the filters</AppButton
          >
          <AppButton
            v-if="isSettled"
            variant="primary"
            :icon="ArrowRight"
            @click="navigation.go(rig.setup.device ? 'play' : 'export')"
          >
            {{ rig.setup.device ? 'Listen to it' : 'Export it' }}
          </AppButton>
        </div>
      </div>
    </template>
  </VerifyView>
</template>

<style scoped>
.plot {
  flex: 1 0 230px;
}

/* What is said of the second plot stands under both. */
.plot > :deep(:nth-child(3)) {
  grid-column: 1 / -1;
}

.positions {
  min-height: 100px;
  max-height: 45%;
}
</style>
