<script setup lang="ts">
import { computed, ref } from 'vue'
import { METHODS } from '#shared/design/methods'
import { EVIDENCE_LABELS, evidenceOf } from '#shared/rig/queries'
import { sourcesOf } from '#shared/rig/recipe'
import FrequencyPlot from '../plots/FrequencyPlot.vue'
import InputSelect from '../plots/InputSelect.vue'
import { useInput } from '../plots/use-input'
import PathPlots from '../plots/PathPlots.vue'
import { earTraces } from '../plots/system-traces'
import { useDraft } from '../stores/draft'
import { useRig } from '../stores/rig'
import { optionsOf } from '../ui/field'
import FigureStrip from '../ui/FigureStrip.vue'
import NeedsMeasurement from '../parts/NeedsMeasurement.vue'
import { headlineFigures, scoredRows } from '../parts/design-figures'
import SeparationPlot from '../parts/SeparationPlot.vue'
import LevelPlot from '../parts/LevelPlot.vue'
import DraftAdvice from './DraftAdvice.vue'
import DraftProblem from './DraftProblem.vue'
import DraftStatus from './DraftStatus.vue'
import KeepForm from './KeepForm.vue'
import LoudspeakerTable from './LoudspeakerTable.vue'
import MethodPanel from './MethodPanel.vue'
import OtherSystem from './OtherSystem.vue'
import SourcePanel from './SourcePanel.vue'
import SubsetComparison from './SubsetComparison.vue'
import SuggestionList from './SuggestionList.vue'
import TargetPanel from './TargetPanel.vue'

const rig = useRig()
const draft = useDraft()
const method = computed(() => METHODS[draft.method])
const pages = optionsOf({
  ears: 'At the ears',
  filters: 'The filters',
  loudspeakers: 'Loudspeakers',
  suggestions: 'Suggestions',
})
const page = ref(pages[0].value)

/** The settings that most people change. The others are one click away. */
const LEADING = ['listener', 'spreadMm']

const input = useInput(() => ({ curves: draft.preview.value?.curves, band: draft.design?.band }))

const result = computed(() => {
  const preview = draft.preview.value
  if (!preview) return null
  const sources = sourcesOf(rig.rig, preview.recipe)
  const rows = scoredRows(preview, draft.measured, (take) => evidenceOf(sources, take))
  if (rows.length === 0) return null
  const { design, curves } = preview
  const { filters, band } = design
  const shown = rows[preview.shownIndex]
  const title = `Channel separation at “${shown.position.name}”, ${EVIDENCE_LABELS[shown.evidence]}`
  return {
    rows,
    remarks: design.notes.flatMap(({ severity, message }) => (severity === 'info' ? message : [])),
    figures: headlineFigures(rows, preview, { ...design, sampleRateHz: filters.sampleRateHz }),
    separation: { title, curves, band, takeId: preview.takeIds[0] },
    names: preview.recipe.loudspeakerIds?.map(
      (id) => rig.setup.loudspeakers.find((each) => each.id === id)?.name ?? '',
    ),
    ears: earTraces(curves, input.value, band),
    spectrum: preview.spectrum,
    filters,
  }
})
</script>

<template>
  <NeedsMeasurement v-if="rig.measured.length === 0" />
  <ViewLayout v-else>
    <template #side>
      <TargetPanel :absent="!method.usesTarget">
        <SettingsForm v-model="draft.settings" :schema="method.settings" :only="LEADING" />
      </TargetPanel>
      <MethodPanel folded :omit="LEADING" />
      <SourcePanel :rows="result?.rows ?? []" />
    </template>
    <template #foot><KeepForm /></template>

    <template v-if="result">
      <DraftStatus />
      <FigureStrip
        :figures="result.figures"
        :class="{ outdated: draft.preview.busy }"
        :aria-busy="draft.preview.busy"
      />
      <OtherSystem />
      <DraftAdvice />
    </template>
    <SegmentedControl v-model="page" label="Plots" :options="pages" />
    <template v-if="page === 'loudspeakers'">
      <MessageBox severity="error" :text="draft.preview.error" />
      <div class="card fitted">
        <LoudspeakerTable />
        <SubsetComparison v-if="draft.available.length > 2" />
      </div>
    </template>
    <SuggestionList v-else-if="page === 'suggestions'" @open="page = 'ears'" />
    <DraftProblem v-else-if="!result" />
    <template v-else>
      <div v-if="page === 'ears'" class="plot-grid">
        <SeparationPlot v-model="input" class="wide" v-bind="result.separation" />
        <LevelPlot class="wide" :predicted="result.spectrum" />
      </div>
      <div v-else class="plot-grid">
        <PathPlots :set="result.filters" :names="result.names" remark="of the filters" />
        <FrequencyPlot class="wide" title="Both ears’ responses" :traces="result.ears">
          <template #tools><InputSelect v-model="input" /></template>
        </FrequencyPlot>
      </div>
    </template>
    <p v-if="result" class="muted small fixed">{{ result.remarks.join(' ') }}</p>
  </ViewLayout>
</template>

<style scoped>
/* Only an answer that takes long enough to notice shows as outdated. */
.outdated {
  border-color: var(--accent);
  background: var(--accent-soft);
  transition: all 0.2s 0.3s;
}
</style>
