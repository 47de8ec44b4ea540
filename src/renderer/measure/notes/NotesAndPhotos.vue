<script setup lang="ts">
import { computed } from 'vue'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { messageOf } from '#shared/refusal'
import type { Take } from '#shared/rig/records'
import { edit } from '../../lab/edit'
import { useRig } from '../../stores/rig'
import { useNotices } from '../../ui/notices'
import { withinPhotoSize } from './photo-size'
import PhotoCard from './PhotoCard.vue'

/** Those of `take`, or without one those of the selected session. */
const { take } = defineProps<{ take?: Take }>()
const rig = useRig()
const owner = computed(() => ({ sessionId: rig.sessionId, takeId: take?.id ?? null }))
const photos = computed(() =>
  rig.rig.photos.filter(
    ({ sessionId, takeId }) => sessionId === rig.sessionId && takeId === owner.value.takeId,
  ),
)

function storeNotes(notes: string): void {
  void (take
    ? edit('takes.annotate', { id: take.id, notes })
    : edit('sessions.update', { id: rig.sessionId, notes }))
}

async function addPhotos(files: readonly NamedBytes[]): Promise<void> {
  const { sessionId, takeId } = owner.value
  for (const given of files) {
    await withinPhotoSize(given).then(
      (file) => edit('photos.add', { sessionId, takeId, file }),
      (error: unknown) => useNotices().show({ severity: 'error', text: messageOf(error) }),
    )
  }
}
</script>

<template>
  <div class="notes">
    <TextField
      :model-value="(take ?? rig.session)?.notes ?? ''"
      :label="take ? 'Notes on this take' : 'Notes'"
      layout="stacked"
      :rows="4"
      placeholder="The seat's position, the windows, who sat where: whatever the numbers will not tell you later."
      help="Notes and photos are kept with the rig, and shown in the report."
      @update:model-value="storeNotes"
    />
    <PhotoCard v-for="photo in photos" :key="photo.id" :photo />
    <FileDrop label="Add photos" accept="image/*" multiple @files="addPhotos">JPEG, PNG or WebP</FileDrop>
  </div>
</template>

<style scoped>
.notes {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(200px, 1fr));
  gap: var(--gap);
  align-items: start;
}
</style>
