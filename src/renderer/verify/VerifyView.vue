<script setup lang="ts">
import { computed } from 'vue'
import { isBank, TRACKED_SCORES_REMARK } from '#shared/rig/banks'
import { changesSinceDesign } from '#shared/rig/changes'
import type { DesignRecord } from '#shared/rig/records'
import { shiftedAirNote } from '#shared/rig/verification'
import NeedsDesign from '../parts/NeedsDesign.vue'
import NeedsMeasurement from '../parts/NeedsMeasurement.vue'
import { useNavigation } from '../stores/navigation'
import { useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'
import MessageBox from '../ui/MessageBox.vue'

/** The frame of a view about the selected design. It says what has changed since the design was made. */
const { shiftsAir = true } = defineProps<{
  /** Whether the view scores a design for other air in that air. */
  shiftsAir?: boolean
}>()
defineSlots<{ default(props: { design: DesignRecord }): unknown }>()

const rig = useRig()
const navigation = useNavigation()
const verification = useVerification()
const changes = computed(() => (rig.design ? changesSinceDesign(rig.rig, rig.design, rig.session) : []))
const airNote = computed(() => {
  const takes = verification.scored.map(({ take }) => take)
  return shiftsAir && rig.design && shiftedAirNote(rig.design, takes)
})
</script>

<template>
  <NeedsDesign v-if="!rig.design" />
  <NeedsMeasurement v-else-if="verification.scored.length === 0" />
  <div v-else class="stack scroll view">
    <MessageBox v-if="changes.length > 0" severity="warning">
      Since “{{ rig.design.name }}” was made: {{ changes.join(' ') }}
    </MessageBox>
    <MessageBox v-if="airNote">{{ airNote }}</MessageBox>
    <p v-if="isBank(rig.design) && navigation.view !== 'tracking'" class="muted small">
      {{ TRACKED_SCORES_REMARK }}
    </p>
    <slot :design="rig.design" />
  </div>
</template>

<style scoped>
.view {
  gap: var(--gap);
}
</style>
