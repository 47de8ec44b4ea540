<script setup lang="ts">
import { CircleCheck, CircleX, Copy, Info, RefreshCw, TriangleAlert } from '@lucide/vue'
import { ref, shallowRef } from 'vue'
import type { Diagnosis } from '#shared/api/doctor'
import { useAction } from '../../lab/use-action'

const MARKS = {
  good: { icon: CircleCheck, tone: 'good', label: 'Works' },
  info: { icon: Info, tone: 'muted', label: 'Note' },
  warning: { icon: TriangleAlert, tone: 'warning', label: 'Warning' },
  error: { icon: CircleX, tone: 'error', label: 'Failed' },
}

const emit = defineEmits<{ close: [] }>()
// It takes the device from the meters as a sound does, and they must come back afterwards.
const doctor = useAction('devices.diagnose', { sound: true })
const diagnosis = shallowRef<Diagnosis>()
const copied = ref<boolean | null>(null)

async function examine(): Promise<void> {
  diagnosis.value = undefined
  copied.value = null
  diagnosis.value = await doctor.run({})
}
void examine()

async function copy({ text }: Diagnosis): Promise<void> {
  copied.value = await navigator.clipboard.writeText(text).then(
    () => true,
    () => false,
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
      <ul class="checks">
        <li v-for="{ subject, severity, result, remedy } in diagnosis.checks" :key="subject">
          <component
            :is="MARKS[severity].icon"
            :size="16"
            role="img"
            :aria-label="MARKS[severity].label"
            :aria-hidden="false"
            :style="{ color: `var(--${MARKS[severity].tone})` }"
          />
          <strong>{{ subject }}</strong>
          <div>
            {{ result }}
            <div class="muted">{{ remedy }}</div>
          </div>
        </li>
      </ul>
      <details :open="copied === false">
        <summary class="small muted">{{ diagnosis.system }}</summary>
        <pre class="small" tabindex="0">{{ diagnosis.text }}</pre>
      </details>
    </template>
    <div v-if="!doctor.busy" class="row">
      <AppButton :icon="RefreshCw" @click="examine">Check again</AppButton>
      <AppButton v-if="diagnosis" :icon="Copy" @click="copy(diagnosis)">Copy for a bug report</AppButton>
      <span class="small muted" role="status">
        {{
          copied === null
            ? ''
            : copied
              ? 'Copied, with the list of devices.'
              : 'Select the text above and copy it.'
        }}
      </span>
    </div>
  </ModalDialog>
</template>

<style scoped>
.doctor.card {
  width: 720px;
}

.checks {
  display: grid;
  grid-template-columns: 16px max-content minmax(0, 1fr);
  gap: 8px 10px;
  padding: 0;
  overflow-wrap: anywhere;
}

li {
  display: grid;
  grid-column: 1 / -1;
  grid-template-columns: subgrid;
}

svg {
  margin-top: 1px;
}

pre {
  max-height: 200px;
  overflow: auto;
  white-space: pre-wrap;
  user-select: text;
}
</style>
