<script setup lang="ts">
import { ArrowRight } from '@lucide/vue'
import { setupSchema } from '#shared/rig/setup'
import { edit } from '../lab/edit'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { formatNumber } from '../ui/format'
import DevicePanel from './setup/DevicePanel.vue'
import LoudspeakerPanel from './setup/LoudspeakerPanel.vue'
import MicrophonePanel from './setup/MicrophonePanel.vue'
import SystemPanel from './setup/SystemPanel.vue'
import WiringPanel from './setup/WiringPanel.vue'

const rig = useRig()
const navigation = useNavigation()
</script>

<template>
  <ViewLayout :side-width-px="340">
    <template #side>
      <DevicePanel />
      <MicrophonePanel />
      <PanelSection
        title="Levels, name and notes"
        folded
        :note="`ceiling ${formatNumber(rig.setup.levels.ceilingDb, 0, 'dBFS')}`"
      >
        <SettingsForm
          :model-value="rig.setup.levels"
          :schema="setupSchema.shape.levels"
          @update:model-value="edit('setup.update', { levels: $event })"
        />
        <TextField
          :model-value="rig.setup.name"
          label="Name"
          layout="stacked"
          help="What this car or room is called in lists, reports and exports."
          @update:model-value="edit('setup.update', { name: $event })"
        />
        <TextField
          :model-value="rig.setup.notes"
          label="Notes"
          layout="stacked"
          :rows="4"
          placeholder="Dummy head, amplifier gain, seat position…"
          help="Whatever it takes to set this rig up again. It goes into the report."
          @update:model-value="edit('setup.update', { notes: $event })"
        />
      </PanelSection>
    </template>
    <template #foot>
      <AppButton v-if="!rig.setup.device" @click="navigation.go('import')">Import measurements</AppButton>
      <AppButton
        variant="primary"
        :icon="ArrowRight"
        :disabled="!rig.setup.device"
        @click="navigation.go(navigation.goal === 'ears' ? 'ears' : 'wizard')"
        >Go on to {{ navigation.goal === 'ears' ? 'your ears' : 'the sweeps' }}</AppButton
      >
    </template>

    <WiringPanel />
    <div class="card fitted">
      <LoudspeakerPanel folded note="names, outputs, and adding more" />
      <SystemPanel />
    </div>
  </ViewLayout>
</template>
