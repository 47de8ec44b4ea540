<script setup lang="ts">
import { Sparkles } from '@lucide/vue'
import { computed } from 'vue'
import { counted } from '#shared/counted'
import { defaultBand } from '#shared/evaluation/indices'
import { toneSettings } from '#shared/design/shared-settings'
import { type Suggestion, suggestSettings } from '#shared/suggestions/suggest'
import { seatedFigure } from '../parts/seated-figures'
import { useDraft } from '../stores/draft'
import { useRig } from '../stores/rig'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import { formatDb, formatWidth } from '../ui/format'
import { useSearches } from './searches'

const emit = defineEmits<{ open: [] }>()
const rig = useRig()
const draft = useDraft()
const searches = useSearches()
const search = searches.methods.action
const band = computed(() => ({ ...defaultBand(rig.measured[0].take.sampleRateHz) }))

function figuresOf({ seated, nominal, leftOut }: Suggestion): Figure[] {
  const note = leftOut ? 'left out' : 'on design data'
  const help = 'Effective separation at the other positions, each from a design that had not seen it.'
  const moved = leftOut && [
    { label: 'Mean', value: formatDb(leftOut.meanEffectiveDb), note, help },
    { label: 'Worst', value: formatDb(leftOut.worstEffectiveDb), note, help },
    { label: 'Width', value: formatWidth(leftOut.width), note },
  ]
  return [
    ...(seated ? [seatedFigure(seated)] : []),
    { label: 'Measured head', value: formatDb(nominal.effectiveDb), note: 'on design data' },
    ...(moved ?? []),
    { label: 'Colouration', value: formatDb(leftOut?.meanColourationDb ?? nominal.colourationDb), note },
    { label: 'Boost', value: formatDb(nominal.boostDb), note: 'peak gain' },
  ]
}

function open(suggestion: Suggestion): void {
  draft.load(suggestion)
  emit('open')
}
</script>

<template>
  <div class="card fitted">
    <PanelSection title="Let the measurements choose">
      <template #tools>
        <ProgressBar v-if="search.busy" class="grow" label="Searching" :work="search" />
        <AppButton v-else :icon="Sparkles" @click="searches.methods.run">Search the methods</AppButton>
      </template>
      <p class="muted small">
        Methods and settings are tried on your {{ counted(rig.measured.length, 'position') }}. Each is scored
        for a seated listener and on positions that were left out of its design. The best few are offered by
        seated separation, depth, width, colouration and boost.
      </p>
      <MessageBox severity="error" :text="search.error" />
    </PanelSection>
    <PanelSection title="Search within" folded>
      <SettingsForm
        v-model="searches.settings"
        :schema="suggestSettings"
        :omit="Object.keys(toneSettings)"
        :resolved="band"
        :disabled="search.busy"
      />
    </PanelSection>
  </div>
  <section
    v-for="suggestion in searches.methods.answer"
    :key="suggestion.label"
    class="card padded stack tight fixed"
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
</template>
