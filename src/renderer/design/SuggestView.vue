<script setup lang="ts">
import { Sparkles } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { suggestSettings } from '#shared/api/design'
import type { Suggestion } from '#shared/maps/suggest'
import { useAction } from '../lab/use-action'
import { useDraft } from '../stores/draft'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import AppBadge from '../ui/AppBadge.vue'
import AppButton from '../ui/AppButton.vue'
import EmptyState from '../ui/EmptyState.vue'
import FigureStrip, { type Figure } from '../ui/FigureStrip.vue'
import { count, formatDb, formatWidth } from '../ui/format'
import MessageBox from '../ui/MessageBox.vue'
import NeedsMeasurement from '../parts/NeedsMeasurement.vue'
import PanelSection from '../ui/PanelSection.vue'
import ProgressBar from '../ui/ProgressBar.vue'
import SettingsForm from '../ui/SettingsForm.vue'
import ViewLayout from '../ui/ViewLayout.vue'

const rig = useRig()
const draft = useDraft()
const settings = ref(suggestSettings.parse({}))
const search = useAction('designs.suggest')

const suggestions = computed(() =>
  draft.suggested?.takeIds.join() === rig.takeIds.join() ? draft.suggested.suggestions : [],
)
watch(() => rig.systemId, search.reset)

async function suggest(): Promise<void> {
  if (!draft.recipe) return
  const { targetId, referenceTakeId } = draft.recipe
  const asked = rig.takeIds
  const found = await search.run({ takeIds: asked, settings: settings.value, targetId, referenceTakeId })
  if (found) draft.suggested = { takeIds: asked, suggestions: found }
}

function figuresOf({ nominal, leftOut }: Suggestion): Figure[] {
  const note = 'on positions left out'
  const moved = leftOut && [
    { label: 'Mean separation', value: formatDb(leftOut.meanSeparationDb), note },
    { label: 'Worst position', value: formatDb(leftOut.worstSeparationDb), note },
    {
      label: 'Sweet spot',
      value: formatWidth(leftOut.width),
      note: leftOut.width ? note : 'needs side positions',
    },
  ]
  return [
    ...(moved ?? []),
    { label: 'Nominal position', value: formatDb(nominal.separationDb), note: 'on design data' },
    {
      label: 'Colouration',
      value: formatDb(leftOut?.meanColourationDb ?? nominal.colourationDb),
      note: leftOut ? note : 'on design data',
    },
    { label: 'Boost', value: formatDb(nominal.boostDb), note: 'headroom' },
  ]
}

function open(suggestion: Suggestion): void {
  const { targetId } = draft
  draft.load(suggestion)
  draft.targetId = targetId
  useNavigation().go('filters')
}
</script>

<template>
  <NeedsMeasurement v-if="rig.measured.length === 0" />
  <ViewLayout v-else :side-width-px="250">
    <template #side>
      <PanelSection title="Search within">
        <SettingsForm v-model="settings" :schema="suggestSettings" :disabled="search.busy" />
        <MessageBox v-if="rig.measured.length === 1" severity="warning" class="small">
          With one position nothing can be left out, so every figure is a ceiling. Measure 3 and 6 cm to each
          side for an honest search.
        </MessageBox>
      </PanelSection>
    </template>
    <template #foot>
      <ProgressBar v-if="search.busy" label="Searching" :progress="search.report" @cancel="search.cancel" />
      <AppButton v-else variant="primary" :icon="Sparkles" @click="suggest">Search the methods</AppButton>
    </template>

    <MessageBox v-if="search.error" severity="error">{{ search.error }}</MessageBox>
    <EmptyState
      v-if="suggestions.length === 0"
      class="card"
      :title="search.busy ? 'Searching…' : 'Let the measurements choose'"
      :icon="Sparkles"
    >
      Methods and settings are tried on your {{ count(rig.measured.length, 'position') }}. Each is scored on
      positions that were left out of its design, and the best few are offered by depth, width, colouration
      and boost.
    </EmptyState>
    <section
      v-for="suggestion in suggestions"
      :key="suggestion.label"
      class="card padded stack suggestion"
      :aria-label="suggestion.label"
    >
      <div class="row">
        <h2>{{ suggestion.label }}</h2>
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

h2 {
  font-size: 15px;
}
</style>
