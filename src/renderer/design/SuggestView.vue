<script setup lang="ts">
import { Sparkles } from '@lucide/vue'
import { computed } from 'vue'
import { counted } from '#shared/counted'
import { defaultBand } from '#shared/evaluation/indices'
import { type Suggestion, suggestSettings } from '#shared/suggestions/suggest'
import { seatedFigure } from '../parts/seated-figures'
import { useDraft } from '../stores/draft'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import AppBadge from '../ui/AppBadge.vue'
import AppButton from '../ui/AppButton.vue'
import EmptyState from '../ui/EmptyState.vue'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import { formatDb, formatWidth } from '../ui/format'
import MessageBox from '../ui/MessageBox.vue'
import NeedsMeasurement from '../parts/NeedsMeasurement.vue'
import PanelSection from '../ui/PanelSection.vue'
import ProgressBar from '../ui/ProgressBar.vue'
import SettingsForm from '../ui/SettingsForm.vue'
import ViewLayout from '../ui/ViewLayout.vue'
import { useSearches } from './searches'

const rig = useRig()
const draft = useDraft()
const searches = useSearches()
const search = searches.methods.action
const suggestions = computed(() => searches.methods.answer ?? [])
const band = computed(() => ({ ...defaultBand(rig.measured[0].take.sampleRateHz) }))

function figuresOf({ seated, nominal, leftOut }: Suggestion): Figure[] {
  const note = 'left out'
  const moved = leftOut && [
    {
      label: 'Mean',
      value: formatDb(leftOut.meanEffectiveDb),
      note,
      help: 'The mean effective separation at the positions other than the nominal one, each from a design that had not seen it.',
    },
    { label: 'Worst', value: formatDb(leftOut.worstEffectiveDb), note },
    { label: 'Width', value: formatWidth(leftOut.width), note: 'left out' },
  ]
  return [
    ...(seated ? [seatedFigure(seated)] : []),
    {
      label: 'Measured head',
      value: formatDb(nominal.effectiveDb),
      note: 'on design data',
      help: 'The effective separation at the nominal position, predicted on design data: a ceiling, not a result.',
    },
    ...(moved ?? []),
    {
      label: 'Colouration',
      value: formatDb(leftOut?.meanColourationDb ?? nominal.colourationDb),
      note: leftOut ? note : 'on design data',
    },
    { label: 'Boost', value: formatDb(nominal.boostDb), note: 'peak gain' },
  ]
}

function open(suggestion: Suggestion): void {
  draft.load(suggestion)
  useNavigation().go('filters')
}
</script>

<template>
  <NeedsMeasurement v-if="rig.measured.length === 0" />
  <ViewLayout v-else :side-width-px="250">
    <template #side>
      <PanelSection title="Search within">
        <SettingsForm
          v-model="searches.settings"
          :schema="suggestSettings"
          :resolved="band"
          :disabled="search.busy"
        />
      </PanelSection>
    </template>
    <template #foot>
      <ProgressBar v-if="search.busy" label="Searching" :work="search" />
      <AppButton v-else variant="primary" :icon="Sparkles" @click="searches.methods.run"
        >Search the methods</AppButton
      >
    </template>

    <MessageBox v-if="search.error" severity="error">{{ search.error }}</MessageBox>
    <EmptyState
      v-if="suggestions.length === 0"
      class="card"
      :title="search.busy ? 'Searching…' : 'Let the measurements choose'"
      :icon="Sparkles"
    >
      Methods and settings are tried on your {{ counted(rig.measured.length, 'position') }}. Each is scored
      for a seated listener and on positions that were left out of its design. The best few are offered by
      seated separation, depth, width, colouration and boost.
    </EmptyState>
    <section
      v-for="suggestion in suggestions"
      :key="suggestion.label"
      class="card padded stack suggestion"
      :aria-label="suggestion.label"
    >
      <div class="row">
        <h2 class="large-heading">{{ suggestion.label }}</h2>
        <AppBadge v-for="merit in suggestion.bestFor" :key="merit" tone="good">best {{ merit }}</AppBadge>
        <span class="grow" />
        <AppButton @click="open(suggestion)">Open these settings</AppButton>
      </div>
      <p class="muted small">{{ suggestion.reason }}</p>
      <FigureStrip :figures="figuresOf(suggestion)" />
    </section>
  </ViewLayout>
</template>

<style scoped>
.suggestion {
  flex: none;
  gap: 6px;
}
</style>
