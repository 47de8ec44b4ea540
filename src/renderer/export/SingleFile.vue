<script setup lang="ts">
import { Download } from '@lucide/vue'
import type { CallInput } from '#shared/api'
import type { DesignRecord } from '#shared/rig/records'
import { useAction } from '../lab/use-action'
import DesignConcerns from '../parts/DesignConcerns.vue'
import { download } from '../ui/download'

type FileCall = 'banks.export' | 'export.report' | 'export.service' | 'archive.export'

/** Says what one file holds, and has the lab make it. `design` is the one that it plays, if any. */
const { call, input } = defineProps<{
  title: string
  label: string
  call: FileCall
  input: CallInput<FileCall>
  design?: DesignRecord
}>()
const action = useAction(call)

async function save(): Promise<void> {
  const file = await action.run(input)
  if (file) download(file.name, file.bytes)
}
</script>

<template>
  <EmptyState :title :icon="Download">
    <slot />
    <template #actions>
      <div class="stack offer">
        <DesignConcerns v-if="design" :design />
        <slot name="settings" />
        <AppButton variant="primary" :disabled="action.busy" @click="save">{{ label }}</AppButton>
        <ProgressBar v-if="action.busy" :work="action" label="Preparing the file" />
        <MessageBox severity="error" :text="action.error" />
        <slot name="afterwards" />
      </div>
    </template>
  </EmptyState>
</template>

<style scoped>
.offer {
  width: 460px;
  text-align: left;
}
</style>
