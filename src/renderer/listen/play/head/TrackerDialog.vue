<script setup lang="ts">
import { followingSettings } from '#shared/rig/tracker'
import TrackerSource from '../../../parts/tracker/TrackerSource.vue'
import TrackerSteps from '../../../parts/tracker/TrackerSteps.vue'
import { useTracker } from '../../../stores/tracker'
import { useHead } from './use-head'

defineEmits<{ close: [] }>()
const head = useHead()
const tracker = useTracker()
</script>

<template>
  <ModalDialog title="Head tracker" @close="$emit('close')">
    <TrackerSource :bank-id="head.bank?.id" :poses="head.measured" />
    <TrackerSteps />
    <details>
      <summary class="muted">Smoothing and prediction</summary>
      <SettingsForm
        :model-value="tracker.setup.following"
        :schema="followingSettings"
        @update:model-value="tracker.change({ following: $event })"
      />
    </details>
  </ModalDialog>
</template>
