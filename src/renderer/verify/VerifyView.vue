<script setup lang="ts">
import { computed } from 'vue'
import { counted } from '#shared/counted'
import { kindOf } from '#shared/rig/design-kinds'
import type { DesignRecord } from '#shared/rig/records'
import { shiftedAirNote } from '#shared/rig/verification'
import DesignConcerns from '../parts/DesignConcerns.vue'
import NeedsDesign from '../parts/NeedsDesign.vue'
import NeedsMeasurement from '../parts/NeedsMeasurement.vue'
import { useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'

/** The frame of a view about the selected design. It says what is known against it. */
defineSlots<{ default(props: { design: DesignRecord }): unknown }>()
/** The remark on how a bank is scored assumes an exact tracker, so it is false of a view that scores the tracker. */
defineProps<{ scoresTracker?: boolean }>()

const rig = useRig()
const verification = useVerification()
/** A design from another session is scored on its own takes wherever this one has none. */
const borrowed = computed(() => verification.scored.filter(({ take }) => take.sessionId !== rig.sessionId))
const madeIn = computed(() => rig.rig.sessions.find(({ id }) => id === rig.design?.sessionId)?.name)
const remark = computed(() => rig.design && kindOf(rig.design).scoredRemark)
const airNote = computed(() => {
  const takes = verification.scored.map(({ take }) => take)
  return rig.design && shiftedAirNote(rig.design, takes)
})
</script>

<template>
  <NeedsDesign v-if="!rig.design" />
  <NeedsMeasurement v-else-if="verification.scored.length === 0" />
  <div v-else class="stack scroll view">
    <DesignConcerns :design="rig.design" />
    <MessageBox v-if="airNote">{{ airNote }}</MessageBox>
    <p v-if="borrowed.length > 0" class="muted small">
      This session has no take at {{ borrowed.length }} of
      {{ counted(verification.scored.length, 'position') }}, so the takes of “{{ madeIn }}” stand in there.
      They say nothing of what has changed since.
    </p>
    <p v-if="remark && !scoresTracker" class="muted small">{{ remark }}</p>
    <slot :design="rig.design" />
  </div>
</template>
