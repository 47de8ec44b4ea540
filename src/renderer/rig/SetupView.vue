<script setup lang="ts">
import { setupSchema } from '#shared/rig/setup'
import { edit } from '../lab/edit'
import { useRig } from '../stores/rig'
import PanelSection from '../ui/PanelSection.vue'
import SettingsForm from '../ui/SettingsForm.vue'
import TextField from '../ui/TextField.vue'
import DevicePanel from './setup/DevicePanel.vue'
import LoudspeakerPanel from './setup/LoudspeakerPanel.vue'
import MicrophonePanel from './setup/MicrophonePanel.vue'
import SystemPanel from './setup/SystemPanel.vue'
import WiringPanel from './setup/WiringPanel.vue'

const rig = useRig()
</script>

<template>
  <div class="setup">
    <div class="stack scroll">
      <DevicePanel class="card" />
      <PanelSection title="Rig" class="card grow about">
        <TextField
          :model-value="rig.setup.name"
          label="Name"
          help="What this car or room is called in lists, reports and exports."
          @update:model-value="edit('setup.update', { name: $event })"
        />
        <SettingsForm
          :model-value="rig.setup.levels"
          :schema="setupSchema.shape.levels"
          @update:model-value="edit('setup.update', { levels: $event })"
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
    </div>
    <div class="stack scroll">
      <MicrophonePanel class="card" />
      <LoudspeakerPanel class="card" />
      <SystemPanel class="card grow" />
    </div>
    <WiringPanel class="card scroll" />
  </div>
</template>

<style scoped>
.setup {
  display: grid;
  grid-template-columns: minmax(0, 11fr) minmax(0, 18fr) minmax(0, 11fr);
  grid-template-rows: minmax(0, 1fr);
  min-height: 0;
  gap: var(--gap);
}

.setup > .stack {
  gap: var(--gap);
}

.stack > .card {
  flex-shrink: 0;
  min-height: auto;
}

.about {
  --control-width: 60%;
}
</style>
