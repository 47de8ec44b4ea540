<script setup lang="ts">
import { Copy, RefreshCw } from '@lucide/vue'
import { ref, shallowRef } from 'vue'
import type { Diagnosis } from '#shared/api/doctor'
import { useAction } from '../../lab/use-action'
import type { Column } from '../../ui/columns'
import FigureTable from '../../ui/FigureTable.vue'

const VERDICTS = { good: 'Works', info: 'Note', warning: 'Warning', error: 'Failed' }
const COPYING = { done: 'Copied, with the list of devices.', refused: 'Select the text above and copy it.' }
const COLUMNS: Column<Diagnosis['checks'][number]>[] = [
  { heading: 'Check', value: ({ subject }) => subject },
  { heading: 'Verdict', kind: 'text', slot: 'verdict' },
  { heading: 'Result', kind: 'text', value: ({ result }) => result, slot: 'remedy' },
]

const emit = defineEmits<{ close: [] }>()
// It takes the device from the meters as a sound does, and they must come back afterwards.
const doctor = useAction('devices.diagnose', { sound: true })
const diagnosis = shallowRef<Diagnosis>()
const copying = ref<keyof typeof COPYING | null>(null)

async function examine(): Promise<void> {
  diagnosis.value = undefined
  copying.value = null
  diagnosis.value = await doctor.run({})
}
void examine()

async function copy({ text }: Diagnosis): Promise<void> {
  copying.value = await navigator.clipboard.writeText(text).then(
    () => 'done' as const,
    () => 'refused' as const,
  )
}
</script>

<template>
  <ModalDialog title="What works on this computer" class="doctor" @close="emit('close')">
    <ProgressBar
      v-if="doctor.busy"
      label="Checking this computer"
      :work="{ report: doctor.report, cancel: () => emit('close') }"
    />
    <MessageBox severity="error" :text="doctor.error" />
    <template v-if="diagnosis">
      <FigureTable :rows="diagnosis.checks" :columns="COLUMNS">
        <template #verdict="{ row }">
          <AppBadge :tone="row.severity">{{ VERDICTS[row.severity] }}</AppBadge>
        </template>
        <template #remedy="{ row }">
          <p class="muted">{{ row.remedy }}</p>
        </template>
      </FigureTable>
      <details :open="copying === 'refused'">
        <summary class="small muted">{{ diagnosis.system }}</summary>
        <pre class="small scroll" tabindex="0">{{ diagnosis.text }}</pre>
      </details>
    </template>
    <div v-if="!doctor.busy" class="row">
      <AppButton :icon="RefreshCw" @click="examine">Check again</AppButton>
      <AppButton v-if="diagnosis" :icon="Copy" @click="copy(diagnosis)">Copy for a bug report</AppButton>
      <span class="small muted" role="status">{{ copying && COPYING[copying] }}</span>
    </div>
  </ModalDialog>
</template>

<style scoped>
.doctor.card {
  width: 720px;
}

:deep(td:last-child) {
  overflow-wrap: anywhere;
}

pre {
  max-height: 200px;
  white-space: pre-wrap;
}
</style>
