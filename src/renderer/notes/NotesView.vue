<script setup lang="ts">
import { NotebookPen } from '@lucide/vue'
import { computed } from 'vue'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { messageOf } from '#shared/refusal'
import { idsOf } from '#shared/rig/loudspeakers'
import type { System } from '#shared/rig/setup'
import { edit } from '../lab/edit'
import { selection, useRig } from '../stores/rig'
import { formatTime } from '../ui/format'
import { useNotices } from '../ui/notices'
import PhotoCard from './PhotoCard.vue'
import { withinPhotoSize } from './photo-size'

const rig = useRig()

/** The session, and then its takes in the order of its positions. */
const subjects = computed(() => {
  const { session } = rig
  if (!session) return []
  const takes = session.positions.flatMap((position) =>
    rig.rig.takes
      .filter(({ positionId }) => positionId === position.id)
      .map(({ id, kind, status, notes, loudspeakers, createdAt }) => {
        const isSwept = ({ loudspeakerIds }: System): boolean =>
          loudspeakerIds.join() === idsOf(loudspeakers).join()
        const system = rig.setup.systems.length > 1 && rig.setup.systems.find(isSwept)
        const words = [
          position.name,
          system && system.name,
          kind !== 'plant' && kind,
          status !== 'accepted' && status,
        ]
        return { id, takeId: id, name: words.filter(Boolean).join(', '), notes, createdAt }
      }),
  )
  return [{ ...session, takeId: null, name: `Session “${session.name}”` }, ...takes]
})
const subjectId = selection(() => subjects.value, 0)
const subject = computed(() => subjects.value.find(({ id }) => id === subjectId.value))

const photosOf = (takeId: string | null): typeof rig.rig.photos =>
  rig.rig.photos.filter((photo) => photo.sessionId === rig.sessionId && photo.takeId === takeId)

function storeNotes(takeId: string | null, notes: string): void {
  void (takeId
    ? edit('takes.annotate', { id: takeId, notes })
    : edit('sessions.update', { id: rig.sessionId, notes }))
}

async function addPhotos(takeId: string | null, files: readonly NamedBytes[]): Promise<void> {
  const { sessionId } = rig
  for (const given of files) {
    await withinPhotoSize(given).then(
      (file) => edit('photos.add', { sessionId, takeId, file }),
      (error: unknown) => useNotices().show({ severity: 'error', text: messageOf(error) }),
    )
  }
}
</script>

<template>
  <EmptyState v-if="!subject" title="There is no session" :icon="NotebookPen">
    Notes and photos belong to a session or to one of its takes. Start a session in the sidebar.
  </EmptyState>
  <ViewLayout v-else>
    <template #side>
      <PanelSection title="About">
        <div>
          <button
            v-for="{ id, takeId, name, notes, createdAt } in subjects"
            :key="id"
            class="row list-item"
            :aria-pressed="id === subjectId"
            :title="`${name}, ${formatTime(createdAt)}`"
            @click="subjectId = id"
          >
            <span class="grow ellipsis">{{ name }}</span>
            <NotebookPen
              v-if="notes || photosOf(takeId).length > 0"
              :size="14"
              role="img"
              aria-label="Has notes or photos"
            />
          </button>
        </div>
      </PanelSection>
    </template>
    <PanelSection :key="subject.id" class="card" :title="subject.name">
      <template #tools
        ><span class="muted small">{{ formatTime(subject.createdAt) }}</span></template
      >
      <TextField
        :model-value="subject.notes"
        label="Notes"
        layout="stacked"
        :rows="6"
        placeholder="The seat's position, the windows, who sat where: whatever the numbers will not tell you later."
        help="Notes and photos are kept with the rig, and shown in the report."
        @update:model-value="storeNotes(subject.takeId, $event)"
      />
      <div class="photos">
        <PhotoCard v-for="photo in photosOf(subject.takeId)" :key="photo.id" :photo />
        <FileDrop label="Add photos" accept="image/*" multiple @files="addPhotos(subject.takeId, $event)">
          JPEG, PNG or WebP
        </FileDrop>
      </div>
    </PanelSection>
  </ViewLayout>
</template>

<style scoped>
.photos {
  display: grid;
  grid-auto-rows: minmax(120px, auto);
  grid-template-columns: repeat(auto-fill, minmax(220px, 1fr));
  gap: var(--gap);
}
</style>
