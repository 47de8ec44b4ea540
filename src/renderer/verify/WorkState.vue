<script setup lang="ts">
import type { Progress } from '#shared/progress'

/** Progress while an answer is on its way, a button after it was cancelled, and otherwise the slot. */
defineProps<{
  remote: { busy: boolean; value: unknown; report: Progress | null; cancel(): void; refresh(): void }
  label: string
  again: string
}>()
</script>

<template>
  <ProgressBar v-if="remote.busy" class="grow" :label :work="remote" />
  <AppButton v-else-if="!remote.value" @click="remote.refresh">{{ again }}</AppButton>
  <span v-else class="grow muted small to-right"><slot /></span>
</template>
