<script setup lang="ts">
import { Trash2 } from '@lucide/vue'
import { useObjectUrl } from '@vueuse/core'
import type { Photo } from '#shared/rig/records'
import { edit, trash } from '../../lab/edit'
import { useRemote } from '../../lab/use-remote'

const { photo } = defineProps<{ photo: Photo }>()

const bytes = useRemote('photos.bytes', () => ({ id: photo.id }))
const address = useObjectUrl(() => bytes.value && new Blob([bytes.value.slice()]))
</script>

<template>
  <figure class="stack">
    <MessageBox v-if="bytes.error" severity="error">{{ bytes.error }}</MessageBox>
    <img v-else-if="address" :src="address" :alt="photo.name" />
    <div class="row">
      <TextField
        class="grow"
        layout="bare"
        label="Caption"
        :model-value="photo.name"
        @update:model-value="edit('photos.rename', { id: photo.id, name: $event })"
      />
      <AppButton
        :icon="Trash2"
        :label="`Delete ${photo.name}`"
        @click="trash('trash.record', { collection: 'photos', id: photo.id })"
      />
    </div>
  </figure>
</template>

<style scoped>
img {
  width: 100%;
  aspect-ratio: 4 / 3;
  border-radius: var(--radius);
  background: var(--sunken);
  object-fit: contain;
}
</style>
