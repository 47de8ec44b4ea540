<script setup lang="ts">
import { Download } from '@lucide/vue'
import { computed } from 'vue'
import type { Bundle } from '#shared/export/export-paths'
import { writeZip } from '#shared/formats/zip'
import CommandLine from '../ui/CommandLine.vue'
import { download } from '../ui/download'
import { formatNumber } from '../ui/format'

/** The files of an export, how to load them, and the button that saves them. */
const { remote } = defineProps<{ remote: { value: Bundle | null; busy: boolean; error: string | null } }>()

const files = computed(() => (remote.value ? [...remote.value.files, remote.value.note] : []))
const single = computed(() => (remote.value?.files.length === 1 ? remote.value.files[0] : null))

async function save(): Promise<void> {
  if (single.value) return download(single.value.name, single.value.bytes)
  // In a folder of their own, so that unpacking them overwrites nothing.
  const stem = remote.value?.stem
  download(
    `${stem}.zip`,
    await writeZip(files.value.map(({ name, bytes }) => ({ name: `${stem}/${name}`, bytes }))),
  )
}

function sizeOf({ length }: Uint8Array): string {
  return length < 1e6 ? formatNumber(length / 1e3, 1, 'kB') : formatNumber(length / 1e6, 1, 'MB')
}
</script>

<template>
  <ViewLayout>
    <template #side>
      <slot name="side" />
    </template>
    <template #foot>
      <ProgressBar v-if="remote.busy" label="Preparing the files" />
      <AppButton variant="primary" :icon="Download" :disabled="remote.busy || !remote.value" @click="save">
        {{ single || !remote.value ? 'Save the file' : `Save ${files.length} files as a zip` }}
      </AppButton>
    </template>

    <MessageBox severity="error" :text="remote.error" />
    <template v-if="remote.value">
      <slot name="figures" />
      <MessageBox
        v-for="caution in remote.value.cautions"
        :key="caution"
        severity="warning"
        :text="caution"
      />
      <div class="card fitted">
        <PanelSection title="How to load">
          <ol class="stack">
            <li v-for="{ text, command } in remote.value.steps" :key="text">
              {{ text }}
              <CommandLine v-if="command" :command />
            </li>
          </ol>
        </PanelSection>
        <PanelSection title="Files" folded :note="files.map(({ name }) => name).join(', ')">
          <ul>
            <li v-for="{ name, bytes } in files" :key="name" class="row">
              <span class="grow small">{{ name }}</span>
              <span class="small muted number">{{ sizeOf(bytes) }}</span>
              <AppButton
                :icon="Download"
                :label="`Download ${name}`"
                :disabled="remote.busy"
                @click="download(name, bytes)"
              />
            </li>
          </ul>
        </PanelSection>
      </div>
      <slot />
    </template>
  </ViewLayout>
</template>

<style scoped>
ul {
  --control-height: 22px;
  padding: 0;
}

ol {
  overflow-wrap: anywhere;
  padding-left: 20px;
}
</style>
