<script setup lang="ts">
import { ScanFace } from '@lucide/vue'
import { computed } from 'vue'
import { counted } from '#shared/counted'
import { automaticTaps } from '#shared/design/plants/prepared-plants'
import { toneSettings } from '#shared/design/shared-settings'
import { defaultBand } from '#shared/evaluation/indices'
import { bankSettings } from '#shared/bank/settings'
import { isBank } from '#shared/rig/design-kinds'
import { useDraft } from '../stores/draft'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import BankReport from './BankReport.vue'
import KeepForm from './KeepForm.vue'
import TargetPanel from './TargetPanel.vue'

const rig = useRig()
const navigation = useNavigation()
const draft = useDraft()
const shown = computed(() => [rig.design, ...rig.designs.toReversed()].find(isBank))
const resolved = computed(() => {
  const { sampleRateHz } = rig.measured[0].take
  return { ...defaultBand(sampleRateHz), taps: automaticTaps(sampleRateHz) }
})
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
      <TargetPanel :disabled="draft.banking.busy" />
      <PanelSection title="Bank">
        <template #tools>
          <AppButton
            variant="quiet"
            data-help="Puts every setting back to its default."
            :disabled="draft.banking.busy"
            @click="draft.bankSettings = {}"
            >Reset</AppButton
          >
        </template>
        <SettingsForm
          v-model="draft.bankSettings"
          :schema="bankSettings"
          :omit="Object.keys(toneSettings)"
          :resolved
          :disabled="draft.banking.busy"
        />
      </PanelSection>
      <PanelSection title="Made from">
        <SwitchField
          v-for="({ position }, index) in draft.measured"
          :key="position.id"
          :model-value="index === 0 || draft.weights[position.id] !== 0"
          :label="position.name"
          :help="
            index === 0
              ? 'The nominal position is always used.'
              : 'A position that is left out is an honest test of the bank.'
          "
          :disabled="index === 0 || draft.banking.busy"
          @update:model-value="draft.weights[position.id] = Number($event)"
        />
      </PanelSection>
    </template>
    <template #foot>
      <ProgressBar v-if="draft.banking.busy" label="Making the bank" :work="draft.banking" />
      <KeepForm v-else bank />
    </template>

    <MessageBox severity="error" :text="draft.banking.error" />
    <BankReport v-if="shown" :key="shown.id" :design="shown" />
    <EmptyState
      v-else
      class="card"
      :title="draft.banking.busy ? 'Making the bank…' : 'Filters that follow the head'"
      :icon="ScanFace"
    >
      Fixed filters for a pair lose half their effect when the head moves 15 mm. A bank holds filters for
      every pose among your {{ counted(rig.measured.length, 'position') }}, and a head tracker chooses between
      them while you listen.
    </EmptyState>
  </ViewLayout>
</template>
