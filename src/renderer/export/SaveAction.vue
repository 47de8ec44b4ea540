<script setup lang="ts">
import { Download } from '@lucide/vue'
import type { NamedBytes } from '#shared/formats/named-bytes'
import type { Progress } from '#shared/progress'
import AppButton from '../ui/AppButton.vue'
import { download } from '../ui/download'
import MessageBox from '../ui/MessageBox.vue'
import ProgressBar from '../ui/ProgressBar.vue'

/** A button that has the lab make one file, and saves it. */
const { make } = defineProps<{
  label: string
  action: { busy: boolean; report: Progress | null; error: string | null; cancel(): void }
  make: () => Promise<NamedBytes | undefined>
}>()

async function save(): Promise<void> {
  const file = await make()
  if (file) download(file.name, file.bytes)
}
</script>

<template>
  <div class="stack save">
    <slot />
    <AppButton variant="primary" :icon="Download" :disabled="action.busy" @click="save">{{
      label
    }}</AppButton>
    <ProgressBar
      v-if="action.busy"
      :progress="action.report"
      label="Preparing the file"
      @cancel="action.cancel"
    />
    <MessageBox v-if="action.error" severity="error">{{ action.error }}</MessageBox>
  </div>
</template>

<style scoped>
.save {
  width: 340px;
  text-align: left;
}
</style>
