<script setup lang="ts">
import { Download } from '@lucide/vue'
import type { CallInput } from '#shared/api'
import { useAction } from '../lab/use-action'
import AppButton from '../ui/AppButton.vue'
import { download } from '../ui/download'
import MessageBox from '../ui/MessageBox.vue'
import ProgressBar from '../ui/ProgressBar.vue'

type FileCall = 'banks.export' | 'export.report' | 'export.service' | 'archive.export'

/** A button that has the lab make one file, and saves it. */
const { call, input } = defineProps<{ label: string; call: FileCall; input: CallInput<FileCall> }>()
const action = useAction(call)

async function save(): Promise<void> {
  const file = await action.run(input)
  if (file) download(file.name, file.bytes)
}
</script>

<template>
  <div class="stack save">
    <slot />
    <AppButton variant="primary" :icon="Download" :disabled="action.busy" @click="save">{{
      label
    }}</AppButton>
    <ProgressBar v-if="action.busy" :work="action" label="Preparing the file" />
    <MessageBox severity="error" :text="action.error" />
  </div>
</template>

<style scoped>
.save {
  width: 340px;
  text-align: left;
}
</style>
