<script setup lang="ts">
import type { CallName } from '#shared/api'
import type { Progress } from '#shared/progress'
import type { Remote } from '../lab/use-remote'

/** Progress while an answer is on its way, a button after it was cancelled or refused, and otherwise the slot. */
defineProps<{
  remote: Remote<CallName> & { report: Progress | null }
  label: string
  again: string
}>()
</script>

<template>
  <ProgressBar v-if="remote.busy" :label :work="remote" />
  <div v-else-if="!remote.value" class="stack">
    <MessageBox severity="error" :text="remote.error" />
    <AppButton @click="remote.refresh">{{ again }}</AppButton>
  </div>
  <div v-else class="muted small"><slot /></div>
</template>
