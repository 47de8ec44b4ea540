<script setup lang="ts">
import { computed } from 'vue'
import { METHOD_NAMES, METHODS } from '#shared/design/methods'
import { BETA_WIDTH, criterionText, measuredWidth } from '#shared/evaluation/sweet-spot'
import type { Input } from '#shared/evaluation/virtual-system'
import { binFrequencies } from '#shared/signal/spectrum'
import NeedsMeasurement from '../parts/NeedsMeasurement.vue'
import PresetPositions from '../parts/PresetPositions.vue'
import SeparationPlot from '../parts/SeparationPlot.vue'
import FrequencyPlot from '../plots/FrequencyPlot.vue'
import { contributionTraces } from '../plots/system-traces'
import { seriesColour, type Trace } from '../plots/trace'
import { useDraft } from '../stores/draft'
import { useRig } from '../stores/rig'
import FigureStrip from '../ui/FigureStrip.vue'
import { formatDb, formatWidth } from '../ui/format'
import DraftProblem from './DraftProblem.vue'
import KeepForm from './KeepForm.vue'
import MethodPanel from './MethodPanel.vue'

/** The draft of the Design step, as the papers would show it. */
const rig = useRig()
const draft = useDraft()

const PRESETS = METHOD_NAMES.flatMap((method) =>
  Object.entries(METHODS[method].presets ?? {}).map(([name, settings]) => ({ name, method, settings })),
)

const result = computed(() => {
  if (!draft.preview.value) return null
  const { design, curves, indices, shownIndex } = draft.preview.value
  const placed = draft.measured.map(({ pose }, index) => ({ pose, figures: indices[index] ?? null }))
  const [shown, note] = [indices[shownIndex], `at “${draft.measured[shownIndex]?.position.name}”`]
  const aside = `no filters ${formatDb(shown?.naturalDb)}`
  const width = measuredWidth(placed, BETA_WIDTH)
  return {
    figures: [
      { label: 'β', value: formatDb(shown?.separationDb), aside, note },
      { label: 'Effective', value: formatDb(shown?.effectiveDb), note },
      { label: 'σ', value: formatDb(shown?.colourationDb), note },
      { label: 'Width', value: formatWidth(width), note: criterionText(BETA_WIDTH) },
    ],
    separation: {
      curves,
      band: design.band,
      others: (input: Input) => contributionTraces(curves, input, design.band),
    },
    inner: design.extraCurves.map(({ label, levelsDb }, index): Trace => ({
      label,
      colour: seriesColour(index),
      x: binFrequencies(2 * (levelsDb.length - 1), design.filters.sampleRateHz),
      y: levelsDb,
    })),
  }
})
</script>

<template>
  <ViewLayout>
    <template #side>
      <PanelSection title="The thesis’ presets">
        <PresetPositions of-thesis />
        <AppButton
          v-for="preset in PRESETS"
          :key="preset.name"
          data-help="Takes this preset’s method and settings."
          @click="draft.load(preset)"
          >{{ METHODS[preset.method].label }}: {{ preset.name }}</AppButton
        >
      </PanelSection>
      <MethodPanel />
    </template>
    <template #foot><KeepForm /></template>

    <NeedsMeasurement v-if="rig.measured.length === 0" />
    <DraftProblem v-else-if="!result" />
    <template v-else>
      <FigureStrip :figures="result.figures" :aria-busy="draft.preview.busy" />
      <div class="plot-grid">
        <SeparationPlot class="wide" title="Separation of the virtual system" v-bind="result.separation" />
        <FrequencyPlot
          class="wide"
          :title="result.inner.length === 1 ? result.inner[0].label : 'Inside the method'"
          :traces="result.inner"
          :y="{ label: 'Gain' }"
          :smoothing="0"
          empty="This method has no inner curves to show."
        />
      </div>
    </template>
  </ViewLayout>
</template>
