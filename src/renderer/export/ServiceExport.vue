<script setup lang="ts">
import { Power } from '@lucide/vue'
import { ref } from 'vue'
import { SERVICE_COMMAND } from '#shared/export/service-unit'
import { serviceSettings } from '#shared/playback/settings'
import DesignConcerns from '../parts/DesignConcerns.vue'
import { useRig } from '../stores/rig'
import CommandLine from '../ui/CommandLine.vue'
import EmptyState from '../ui/EmptyState.vue'
import SettingsForm from '../ui/SettingsForm.vue'
import SaveAction from './SaveAction.vue'

const rig = useRig()
const settings = ref(serviceSettings.parse({}))
</script>

<template>
  <EmptyState :title="`Play through “${rig.design?.name}” from login on`" :icon="Power">
    A systemd user unit for this Linux computer. It makes the filters the default output, and waits whenever
    the sound card or the sound server has gone. Find the volume in Listen first.
    <template #actions>
      <div class="stack offer">
        <DesignConcerns v-if="rig.design" :design="rig.design" />
        <SaveAction label="Save the unit" call="export.service" :input="{ id: rig.designId, settings }">
          <SettingsForm v-model="settings" :schema="serviceSettings" />
        </SaveAction>
        <p class="muted">Then run this in the folder that you saved it to.</p>
        <CommandLine :command="SERVICE_COMMAND" />
      </div>
    </template>
  </EmptyState>
</template>

<style scoped>
.offer {
  align-items: center;
  max-width: 560px;
}
</style>
