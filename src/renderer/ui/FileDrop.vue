<script setup lang="ts">
import { Upload } from '@lucide/vue'
import { ref } from 'vue'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { LIMITS } from '#shared/limits'
import { useNotices } from './notices'

/** Takes files that are dropped on it or picked through it. The slot says which kinds. With `onUnread`, a file of any size is handed over unread. */
const { multiple, onUnread } = defineProps<{
  label: string
  accept?: string
  multiple?: boolean
  disabled?: boolean
  onUnread?: (file: File) => unknown
}>()
const emit = defineEmits<{ files: [files: NamedBytes[]] }>()
const over = ref(false)

async function take(list: FileList | null | undefined): Promise<void> {
  over.value = false
  const files = [...(list ?? [])]
  const refuse = (text: string): void => useNotices().show({ severity: 'error', text })
  const megabytes = (bytes: number): number => Math.ceil(bytes / 2 ** 20)
  const totalBytes = files.reduce((sum, file) => sum + file.size, 0)
  if (files.length === 0) return
  if (files.length > 1 && !multiple) return refuse(`Expected one file; found ${files.length}.`)
  if (onUnread) return void onUnread(files[0])
  if (totalBytes > LIMITS.fileBytes) {
    return refuse(
      `That is ${megabytes(totalBytes)} MB; at most ${megabytes(LIMITS.fileBytes)} MB can be read at once.`,
    )
  }
  const read = async (file: File): Promise<NamedBytes> => ({
    name: file.name,
    bytes: new Uint8Array(await file.arrayBuffer()),
  })
  await Promise.all(files.map(read)).then(
    (contents) => emit('files', contents),
    () => refuse('That could not be read. Drop files, not folders.'),
  )
}

async function picked({ target }: Event): Promise<void> {
  if (!(target instanceof HTMLInputElement)) return
  await take(target.files)
  target.value = ''
}
</script>

<template>
  <label
    class="stack drop"
    :class="{ over, disabled }"
    @dragover.prevent="over = !disabled"
    @dragleave="over = false"
    @drop.prevent="disabled || take($event.dataTransfer?.files)"
  >
    <input
      type="file"
      class="visually-hidden"
      :aria-label="label"
      :accept
      :multiple
      :disabled
      @change="picked"
    />
    <span class="row"><Upload :size="15" /> {{ label }}</span>
    <span v-if="$slots.default" class="muted small"><slot /></span>
  </label>
</template>

<style scoped>
.drop {
  position: relative;
  gap: 3px;
  align-items: center;
  justify-content: center;
  padding: 12px;
  border: 1px dashed var(--line-strong);
  border-radius: 8px;
  background: var(--sunken);
  text-align: center;
  cursor: pointer;
}

.row {
  font-weight: 500;
}

.over,
.drop:hover,
.drop:focus-within {
  border-color: var(--accent);
  background: var(--accent-soft);
}

.disabled {
  pointer-events: none;
}
</style>
