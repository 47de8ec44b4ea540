<script setup lang="ts">
import { computed, watch } from 'vue'
import { measuredPositions } from '#shared/rig/queries'
import type { Take } from '#shared/rig/records'
import { idsOf } from '#shared/rig/loudspeakers'
import { useRemote } from '../lab/use-remote'
import { useRig } from '../stores/rig'
import AppButton from '../ui/AppButton.vue'
import MessageBox from '../ui/MessageBox.vue'

/** Asks for the loudspeakers' places before a rig's first take, and later says where the takes contradict them. */
const { take } = defineProps<{ take?: Take }>()
defineEmits<{ edit: [] }>()
const rig = useRig()
const isFirst = computed(() => !rig.simulated && rig.rig.takes.length === 0)

const warnings = useRemote('designs.checkPlaces', () => {
  if (!rig.session || take?.kind !== 'plant' || take.status === 'failed') return null
  const accepted = measuredPositions(rig.rig, rig.session, idsOf(take.loudspeakers)).map((each) => each.take)
  const others = accepted.filter(({ positionId }) => positionId !== take.positionId)
  const sources = [take, ...others].map(({ id }) => ({ takeId: id, weight: 1 }))
  return { ingredients: { sources, targetId: null, referenceTakeId: null } }
})
watch(() => JSON.stringify(take?.loudspeakers), warnings.refresh)
</script>

<template>
  <MessageBox v-if="isFirst || warnings.current?.length" :severity="isFirst ? 'info' : 'warning'">
    {{
      isFirst
        ? 'First say roughly where the loudspeakers stand. It takes a minute.'
        : warnings.current?.join(' ')
    }}
    <template #actions><AppButton @click="$emit('edit')">Give their places</AppButton></template>
  </MessageBox>
</template>
