<script setup lang="ts">
import { Trash2 } from '@lucide/vue'
import { computed } from 'vue'
import { isPoseOutdated } from '#shared/rig/changes'
import { describePose } from '#shared/rig/position-presets'
import { measuredPositions, referenceTake, takesOf, verificationTake } from '#shared/rig/queries'
import type { Position, Session, Take } from '#shared/rig/records'
import { edit, trash } from '../lab/edit'
import { useAction } from '../lab/use-action'
import { factsOf } from '../parts/take-words'
import { useRig } from '../stores/rig'
import NotesAndPhotos from './notes/NotesAndPhotos.vue'

const { position } = defineProps<{ position: Position }>()
const rig = useRig()
const analysis = useAction('takes.reanalyse')

const STATES = {
  used: { text: 'in use', tone: 'good' },
  accepted: { text: 'replaced', tone: 'neutral' },
  pending: { text: 'to decide', tone: 'warning' },
  rejected: { text: 'rejected', tone: 'neutral' },
  failed: { text: 'failed', tone: 'error' },
} as const

function purposeOf({ kind, designId, loudspeakers }: Take): string[] {
  const isWider = loudspeakers.length > rig.loudspeakers.length
  if (kind === 'plant') return isWider ? [`Of ${loudspeakers.length} loudspeakers`] : []
  return [
    kind === 'reference'
      ? 'Free-field reference'
      : `Through “${rig.rig.designs.find(({ id }) => id === designId)?.name ?? 'a deleted design'}”`,
  ]
}

function isInUse(take: Take, session: Session): boolean {
  if (take.kind === 'reference') return take === referenceTake(rig.rig, session, rig.systemId)
  if (take.kind === 'plant')
    return measuredPositions(rig.rig, session, rig.systemId).some((each) => each.take === take)
  const design = rig.rig.designs.find(({ id }) => id === take.designId)
  return design !== undefined && take === verificationTake(rig.rig, design, position.id)
}

const hasNotes = ({ id, notes }: Take): boolean =>
  notes !== '' || rig.rig.photos.some(({ takeId }) => takeId === id)

const rows = computed(() => {
  const { session } = rig
  if (!session) return []
  const takes = takesOf(rig.rig, session, rig.systemId).filter(({ positionId }) => positionId === position.id)
  return takes.reverse().map((take) => {
    const used = isInUse(take, session)
    return { take, state: STATES[used ? 'used' : take.status], usable: !used && take.status !== 'failed' }
  })
})
</script>

<template>
  <PanelSection :title="`Takes of “${position.name}” with “${rig.system.name}”`">
    <p v-if="rows.length === 0" class="muted">There are none yet.</p>
    <ProgressBar v-if="analysis.busy" label="Analysing" :work="{ report: null, cancel: analysis.cancel }" />
    <MessageBox severity="error" :text="analysis.error" />
    <div v-for="{ take, state, usable } in rows" :key="take.id" class="row take">
      <span class="state"
        ><AppBadge :tone="state.tone">{{ state.text }}</AppBadge></span
      >
      <div class="grow small">
        <p>{{ [...purposeOf(take), ...factsOf(take), ...take.sourceNames].join(' · ') }}</p>
        <p v-for="({ message }, index) in take.findings" :key="index" class="muted">{{ message }}</p>
        <p v-if="take.pose && isPoseOutdated(rig.rig, take)">
          It was made with the head {{ describePose(take.pose) }}.
        </p>
        <details :open="hasNotes(take)">
          <summary class="muted">Notes and photos</summary>
          <NotesAndPhotos :take />
        </details>
      </div>
      <AppButton
        v-if="isPoseOutdated(rig.rig, take)"
        data-help="For a place that was typed wrongly: says that this take was made where its position is now."
        @click="edit('takes.correctPose', { id: take.id })"
        >Correct its pose</AppButton
      >
      <AppButton v-if="usable" @click="edit('takes.accept', { id: take.id })">Use this take</AppButton>
      <AppButton
        v-if="take.stimulus && take.kind !== 'verification'"
        :disabled="analysis.busy"
        data-help="Makes a new take from the same raw recording, with the rig's present calibrations."
        @click="analysis.run({ id: take.id })"
        >Analyse again</AppButton
      >
      <AppButton
        :icon="Trash2"
        label="Delete this take"
        @click="trash('trash.record', { collection: 'takes', id: take.id })"
      />
    </div>
  </PanelSection>
</template>

<style scoped>
.take {
  align-items: start;
  overflow-wrap: anywhere;
}

.state {
  width: 74px;
}
</style>
