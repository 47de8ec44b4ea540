<script setup lang="ts">
import { Trash2 } from '@lucide/vue'
import { computed } from 'vue'
import { counted } from '#shared/counted'
import { isPoseOutdated } from '#shared/rig/changes'
import { describePose } from '#shared/rig/position-presets'
import { covers, measuredPositions, referenceTake } from '#shared/rig/queries'
import type { Position, Session, Take } from '#shared/rig/records'
import { verificationTakes } from '#shared/rig/verification'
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
  usedFailure: { text: 'failed, in use', tone: 'error' },
  unfit: { text: 'of no system', tone: 'neutral' },
  accepted: { text: 'replaced', tone: 'neutral' },
  pending: { text: 'to decide', tone: 'warning' },
  rejected: { text: 'rejected', tone: 'neutral' },
  failed: { text: 'failed', tone: 'error' },
} as const

function purposeOf({ kind, designId, loudspeakers }: Take): string[] {
  const differs = loudspeakers.length !== rig.loudspeakers.length
  if (kind === 'plant') return differs ? [`Of ${counted(loudspeakers.length, 'loudspeaker')}`] : []
  return [
    kind === 'reference'
      ? 'Free-field reference'
      : `Through “${rig.rig.designs.find(({ id }) => id === designId)?.name ?? 'a deleted design'}”`,
  ]
}

/** The take that serves this one's purpose here. For Verify that is the newest attempt, even one that failed. */
function takeInUse({ kind, designId }: Take, session: Session): Take | undefined {
  if (kind === 'reference') return referenceTake(rig.rig, session, rig.systemId)
  const design = rig.rig.designs.find(({ id }) => id === designId)
  const inUse =
    kind === 'plant'
      ? measuredPositions(rig.rig, session, rig.systemId)
      : design && verificationTakes(rig.rig, design, session)
  return inUse?.find((each) => each.position.id === position.id)?.take
}

function standingOf(take: Take, session: Session): { state: keyof typeof STATES; usable?: boolean } {
  const inUse = takeInUse(take, session)
  if (take === inUse) return { state: take.status === 'failed' ? 'usedFailure' : 'used' }
  if (fitsNoSystem(take)) return { state: 'unfit' }
  const hasFailedSince = inUse?.status === 'failed' && inUse.createdAt > take.createdAt
  return { state: take.status, usable: take.status !== 'failed' && !hasFailedSince }
}

const fitsNoSystem = (take: Take): boolean =>
  !rig.setup.systems.some(({ loudspeakerIds }) => covers(take, loudspeakerIds))

const hasNotes = ({ id, notes }: Take): boolean =>
  notes !== '' || rig.rig.photos.some(({ takeId }) => takeId === id)

const rows = computed(() => {
  const { session } = rig
  if (!session) return []
  return rig.rig.takes
    .filter(({ positionId }) => positionId === position.id)
    .filter((take) => covers(take, rig.system.loudspeakerIds) || fitsNoSystem(take))
    .map((take) => ({ take, ...standingOf(take, session) }))
    .reverse()
})
</script>

<template>
  <PanelSection :title="`Takes of “${position.name}” with “${rig.system.name}”`">
    <p v-if="rows.length === 0" class="muted">There are none yet.</p>
    <ProgressBar v-if="analysis.busy" label="Analysing" :work="{ report: null, cancel: analysis.cancel }" />
    <MessageBox severity="error" :text="analysis.error" />
    <div v-for="{ take, state, usable } in rows" :key="take.id" class="row take">
      <AppBadge class="state" :tone="STATES[state].tone">{{ STATES[state].text }}</AppBadge>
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
  width: 92px;
  text-align: center;
}
</style>
