<script setup lang="ts">
import type { Progress } from '#shared/progress'
import AppButton from './AppButton.vue'

/** With no progress yet, the bar shows `label` and no amount. Work that can be cancelled gets the button. */
defineProps<{ label: string; work?: { report: Partial<Progress> | null; cancel?: () => void } }>()
</script>

<template>
  <div class="row">
    <div class="grow">
      <div class="small muted ellipsis">{{ work?.report?.message ?? label }}</div>
      <progress class="full" :aria-label="label" :value="work?.report?.fraction" />
    </div>
    <AppButton v-if="work?.cancel" @click="work.cancel()">Cancel</AppButton>
  </div>
</template>
