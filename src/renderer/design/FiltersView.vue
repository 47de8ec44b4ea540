<script setup lang="ts">
import { Check } from '@lucide/vue'
import { computed, ref } from 'vue'
import { METHODS } from '#shared/design/methods'
import type { Input } from '#shared/evaluation/virtual-system'
import { EVIDENCE_LABELS, evidenceOf } from '#shared/rig/queries'
import { sourcesOf } from '#shared/rig/recipe'
import { binFrequencies } from '#shared/signal/spectrum'
import FrequencyPlot from '../plots/FrequencyPlot.vue'
import LinePlot from '../plots/LinePlot.vue'
import { AMPLITUDE_AXIS, impulseTraces, levelTraces, TIME_AXIS } from '../plots/path-traces'
import {
  contributionTraces,
  earTraces,
  INPUT_OPTIONS,
  naturalTrace,
  predictedTraces,
  SEPARATION_AXIS,
} from '../plots/system-traces'
import { seriesColour, type Trace } from '../plots/trace'
import { useDraft } from '../stores/draft'
import { useRig } from '../stores/rig'
import AppButton from '../ui/AppButton.vue'
import EmptyState from '../ui/EmptyState.vue'
import { optionsOf } from '../ui/field'
import FigureStrip from '../ui/FigureStrip.vue'
import FindingList from '../ui/FindingList.vue'
import MessageBox from '../ui/MessageBox.vue'
import NeedsMeasurement from '../parts/NeedsMeasurement.vue'
import PanelSection from '../ui/PanelSection.vue'
import PositionSelect from '../parts/PositionSelect.vue'
import SegmentedControl from '../ui/SegmentedControl.vue'
import SelectField from '../ui/SelectField.vue'
import SettingsForm from '../ui/SettingsForm.vue'
import ViewLayout from '../ui/ViewLayout.vue'
import { headlineFigures, scoredRows } from '../parts/design-figures'
import { useCeiling } from '../parts/use-ceiling'
import DraftStatus from './DraftStatus.vue'
import KeepForm from './KeepForm.vue'
import LongerFilters from './LongerFilters.vue'
import LoudspeakerTable from './LoudspeakerTable.vue'
import OtherSystem from './OtherSystem.vue'
import PairOffer from './PairOffer.vue'
import SourcePanel from './SourcePanel.vue'
import SubsetComparison from './SubsetComparison.vue'
import TargetSelect from './TargetSelect.vue'

const rig = useRig()
const draft = useDraft()
const method = computed(() => METHODS[draft.method])
const input = ref<Input>('left')
const pages = optionsOf({
  ears: 'At the ears',
  filters: 'The filters',
  inside: 'Inside the method',
  loudspeakers: 'Loudspeakers',
})
const page = ref(pages[0].value)

const needsPair = computed(() => method.value.pairOnly && draft.loudspeakerIds.length > 2)

const ceiling = useCeiling(() => draft.preview.value?.takeIds[0])

const rows = computed(() => {
  const preview = draft.preview.value
  if (!preview) return []
  const sources = sourcesOf(rig.rig, preview.recipe)
  return scoredRows(preview, draft.measured, (take) => evidenceOf(sources, take))
})

const result = computed(() => {
  const preview = draft.preview.value
  if (!preview || rows.value.length === 0) return null
  const { design, curves } = preview
  const { filters, band } = design
  const shown = rows.value[preview.shownIndex]
  return {
    notes: design.notes,
    figures: headlineFigures(rows.value, preview, (1000 * design.latencySamples) / filters.sampleRateHz),
    place: shown.position.name,
    evidence: EVIDENCE_LABELS[shown.evidence],
    separation: [
      ...predictedTraces(curves, input.value, band),
      naturalTrace(curves, input.value),
      ...contributionTraces(curves, input.value, band),
      ...ceiling.value,
    ],
    names: preview.recipe.loudspeakerIds?.map(
      (id) => rig.setup.loudspeakers.find((each) => each.id === id)?.name ?? '',
    ),
    ears: earTraces(curves, input.value, band),
    filters,
    extra: design.extraCurves.map(({ label, levelsDb }, index): Trace => ({
      label,
      colour: seriesColour(index),
      x: binFrequencies(2 * (levelsDb.length - 1), filters.sampleRateHz),
      y: levelsDb,
    })),
  }
})
</script>

<template>
  <NeedsMeasurement v-if="rig.measured.length === 0" />
  <ViewLayout v-else>
    <template #side>
      <div class="side">
        <PanelSection title="Method" class="scroll method">
          <template #tools>
            <AppButton
              v-for="(values, preset) in method.presets"
              :key="preset"
              variant="quiet"
              :data-help="`Takes the settings of the “${preset}” preset.`"
              @click="draft.settings = values"
              >{{ preset }}</AppButton
            >
            <AppButton
              variant="quiet"
              data-help="Puts every setting of this method back to its default."
              @click="draft.settings = {}"
              >Reset</AppButton
            >
          </template>
          <SelectField
            v-model="draft.method"
            label="Method"
            layout="bare"
            :options="optionsOf(METHODS)"
            :help="method.summary"
          />
          <p class="muted small summary">{{ method.summary }}</p>
          <SettingsForm
            :key="draft.method"
            v-model="draft.settings"
            :schema="method.settings"
            :resolved="draft.design?.resolved"
          />
          <TargetSelect v-if="method.usesTarget" />
        </PanelSection>
        <SourcePanel :rows />
      </div>
    </template>
    <template #foot>
      <MessageBox v-if="draft.keeping.error" severity="error">{{ draft.keeping.error }}</MessageBox>
      <KeepForm>
        <AppButton type="submit" variant="primary" :icon="Check" :disabled="!result || draft.keeping.busy"
          >Keep design</AppButton
        >
      </KeepForm>
    </template>

    <template v-if="result">
      <DraftStatus />
      <FigureStrip
        :figures="result.figures"
        :class="{ outdated: draft.preview.busy }"
        :aria-busy="draft.preview.busy"
      />
      <OtherSystem />
      <LongerFilters />
    </template>
    <div class="row">
      <SegmentedControl v-model="page" label="Plots" :options="pages" />
      <span class="grow" />
      <template v-if="result && page === 'ears'">
        <PositionSelect
          v-if="rig.measured.length > 1"
          class="position"
          layout="bare"
          help="The head position that the plots show. The figures above them stay as they are."
        />
        <SegmentedControl v-model="input" label="Input" :options="INPUT_OPTIONS" />
      </template>
    </div>
    <template v-if="page === 'loudspeakers'">
      <MessageBox v-if="draft.preview.error" severity="error">{{ draft.preview.error }}</MessageBox>
      <LoudspeakerTable />
      <SubsetComparison v-if="draft.available.length > 2" />
    </template>
    <EmptyState
      v-else-if="draft.preview.error"
      class="card"
      title="These filters cannot be made"
      role="alert"
    >
      {{ draft.preview.error }}
      <template v-if="needsPair" #actions><PairOffer @choose="draft.loudspeakerIds = $event" /></template>
    </EmptyState>
    <EmptyState v-else-if="!result" class="card" title="Designing…" />
    <template v-else>
      <div v-if="page === 'ears'" class="plot-grid">
        <FrequencyPlot
          class="wide"
          :title="`Channel separation at “${result.place}”, ${result.evidence}`"
          :traces="result.separation"
          :y="SEPARATION_AXIS"
          :smoothing="6"
        />
        <FrequencyPlot
          class="wide"
          :title="`Both ears' responses to the ${input} input`"
          :traces="result.ears"
        />
      </div>
      <div v-else-if="page === 'filters'" class="plot-grid">
        <FrequencyPlot
          class="wide"
          title="The filters' frequency responses"
          :traces="levelTraces(result.filters, 'C', result.names)"
          :y="{ label: 'Gain', span: 50 }"
          :smoothing="24"
        />
        <LinePlot
          class="wide"
          title="The filters' impulse responses"
          :traces="impulseTraces(result.filters, 'C', result.names)"
          :x="TIME_AXIS"
          :y="AMPLITUDE_AXIS"
        />
      </div>
      <FrequencyPlot
        v-else
        class="grow"
        :title="result.extra.length === 1 ? result.extra[0].label : 'Inside the method'"
        :traces="result.extra"
        :y="{ label: 'Gain' }"
        :smoothing="0"
        empty="This method has no inner curves to show."
      />
    </template>
    <template v-if="result">
      <FindingList :findings="result.notes.filter(({ severity }) => severity !== 'info')" />
      <p class="muted small remarks">
        {{ result.notes.flatMap(({ severity, message }) => (severity === 'info' ? message : [])).join(' ') }}
      </p>
    </template>
  </ViewLayout>
</template>

<style scoped>
.side {
  display: flex;
  flex-direction: column;
  height: 100%;
}

/* The settings scroll, so that the positions stay in view in a low window. */
.method {
  flex: 0 1 auto;
}

.method > :deep(*),
.side > :last-child {
  flex: none;
}

/* The status bar gives the same sentence as the method's help. */
@media (max-height: 800px) {
  .summary {
    display: none;
  }
}

.position {
  flex: 0 1 180px;
}

.remarks {
  flex: none;
  min-height: 1lh;
  margin-top: -4px;
}

/* Only an answer that takes long enough to notice shows as outdated. */
.outdated {
  border-color: var(--accent);
  background: var(--accent-soft);
  transition: all 0.2s 0.3s;
}
</style>
