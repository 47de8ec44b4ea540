<script setup lang="ts">
import { ScanFace } from '@lucide/vue'
import { computed } from 'vue'
import { automaticTaps } from '#shared/design/plants/prepared-plants'
import { defaultBand } from '#shared/evaluation/indices'
import { isBank } from '#shared/rig/banks'
import { MAX_NAME_LENGTH } from '#shared/rig/common'
import { bankSettings } from '#shared/bank/settings'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import AppButton from '../ui/AppButton.vue'
import EmptyState from '../ui/EmptyState.vue'
import { optionsByName } from '../ui/field'
import { count } from '../ui/format'
import MessageBox from '../ui/MessageBox.vue'
import PanelSection from '../ui/PanelSection.vue'
import ProgressBar from '../ui/ProgressBar.vue'
import SelectField from '../ui/SelectField.vue'
import SettingsForm from '../ui/SettingsForm.vue'
import SwitchField from '../ui/SwitchField.vue'
import ViewLayout from '../ui/ViewLayout.vue'
import { useBankDraft } from './bank-draft'
import BankReport from './BankReport.vue'

const rig = useRig()
const navigation = useNavigation()
const draft = useBankDraft()
const shown = computed(() => [rig.design, ...rig.designs.toReversed()].find(isBank))
const resolved = computed(() => {
  const { sampleRateHz } = rig.measured[0].take
  return { ...defaultBand(sampleRateHz), taps: automaticTaps(sampleRateHz) }
})

function setUsed(positionId: string, isUsed: boolean): void {
  if (isUsed) draft.omitted.delete(positionId)
  else draft.omitted.add(positionId)
}
</script>

<template>
  <EmptyState v-if="rig.measured.length < 2" title="A bank needs several head positions" :icon="ScanFace">
    Choose one of the “Head tracking” presets of positions, and measure them.
    <template #actions>
      <AppButton variant="primary" @click="navigation.go('positions')">Choose positions</AppButton>
    </template>
  </EmptyState>
  <ViewLayout v-else>
    <template #side>
      <PanelSection title="Bank">
        <template #tools>
          <AppButton
            variant="quiet"
            data-help="Puts every setting back to its default."
            :disabled="draft.creation.busy"
            @click="draft.settings = {}"
            >Reset</AppButton
          >
        </template>
        <SettingsForm
          v-model="draft.settings"
          :schema="bankSettings"
          :resolved
          :disabled="draft.creation.busy"
        />
        <SelectField
          v-if="rig.rig.curves.length > 0"
          v-model="draft.targetId"
          label="Target curve"
          :options="[{ value: null, label: 'Flat' }, ...optionsByName(rig.rig.curves)]"
          help="The response wanted at the ears, in dB."
          :disabled="draft.creation.busy"
        />
      </PanelSection>
      <PanelSection title="Made from">
        <SwitchField
          v-for="({ position }, index) in rig.measured"
          :key="position.id"
          :model-value="index === 0 || !draft.omitted.has(position.id)"
          :label="position.name"
          :help="
            index === 0
              ? 'The nominal position is always used.'
              : 'A position that is left out is an honest test of the bank.'
          "
          :disabled="index === 0 || draft.creation.busy"
          @update:model-value="setUsed(position.id, $event)"
        />
      </PanelSection>
    </template>
    <template #foot>
      <ProgressBar
        v-if="draft.creation.busy"
        label="Making the bank"
        :progress="draft.creation.report"
        @cancel="draft.creation.cancel"
      />
      <form v-else class="row" @submit.prevent="draft.make">
        <input
          v-model="draft.name"
          type="text"
          aria-label="Name of the bank"
          data-help="What to call this bank in the sidebar and in exports."
          placeholder="Name it"
          :maxlength="MAX_NAME_LENGTH"
        />
        <AppButton type="submit" variant="primary" :icon="ScanFace">Make the bank</AppButton>
      </form>
    </template>

    <MessageBox v-if="draft.creation.error" severity="error">{{ draft.creation.error }}</MessageBox>
    <BankReport v-if="shown" :key="shown.id" :design="shown" />
    <EmptyState
      v-else
      class="card"
      :title="draft.creation.busy ? 'Making the bank…' : 'Filters that follow the head'"
      :icon="ScanFace"
    >
      Fixed filters for a pair lose half their effect when the head moves 15 mm. A bank holds filters for
      every pose among your {{ count(rig.measured.length, 'position') }}, and a head tracker chooses between
      them while you listen.
    </EmptyState>
  </ViewLayout>
</template>
