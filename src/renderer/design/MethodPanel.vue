<script setup lang="ts">
import { computed } from 'vue'
import { METHODS } from '#shared/design/methods'
import { toneSettings } from '#shared/design/shared-settings'
import { useDraft } from '../stores/draft'
import { optionsOf } from '../ui/field'

/** The draft's method, with all its settings but those that the view shows elsewhere. */
const { omit = [] } = defineProps<{ omit?: readonly string[] }>()
const draft = useDraft()
const method = computed(() => METHODS[draft.method])
</script>

<template>
  <PanelSection title="Method and settings" :note="method.label">
    <template #tools>
      <AppButton
        variant="quiet"
        data-help="Puts every setting of this method back to its default."
        @click="draft.settings = {}"
        >Reset</AppButton
      >
    </template>
    <SelectField v-model="draft.method" label="Method" layout="bare" :options="optionsOf(METHODS)" />
    <p class="muted small">{{ method.summary }}</p>
    <SettingsForm
      :key="draft.method"
      v-model="draft.settings"
      :schema="method.settings"
      :omit="[...omit, ...Object.keys(toneSettings)]"
      :resolved="draft.design?.resolved"
    />
  </PanelSection>
</template>
