<script setup lang="ts">
import { computed } from 'vue'
import type { Progress } from '#shared/progress'
import AppButton from './AppButton.vue'

/** With no progress yet, the bar shows `label` and no amount. Work that can be cancelled gets the button. */
const { work } = defineProps<{ label: string; work?: { report: Progress | null; cancel?: () => void } }>()
const progress = computed(() => work?.report)
</script>

<template>
  <div class="row">
    <div class="grow">
      <div class="small muted ellipsis">{{ progress?.message ?? label }}</div>
      <div
        class="track"
        role="progressbar"
        :aria-label="label"
        :aria-valuenow="progress ? Math.round(100 * progress.fraction) : undefined"
      >
        <div :style="{ width: `${Math.max(2, 100 * (progress?.fraction ?? 0))}%` }" />
      </div>
    </div>
    <AppButton v-if="work?.cancel" @click="work.cancel()">Cancel</AppButton>
  </div>
</template>

<style scoped>
.track {
  height: 6px;
  margin-top: 3px;
  overflow: hidden;
  border-radius: 3px;
  background: var(--line);
}

.track div {
  height: 100%;
  background: var(--accent);
}
</style>
