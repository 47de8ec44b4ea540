<script setup lang="ts">
import { computed } from 'vue'
import { useDraft } from '../stores/draft'
import { useRig } from '../stores/rig'

/** The pairs among the measured loudspeakers, for what works only with a pair. */
const rig = useRig()
const draft = useDraft()

const pairs = computed(() => {
  const nameOf = (id: string): string | undefined => draft.available.find((each) => each.id === id)?.name
  const systems = rig.setup.systems.filter(
    ({ loudspeakerIds }) => loudspeakerIds.length === 2 && loudspeakerIds.every(nameOf),
  )
  if (systems.length > 0) return systems
  const loudspeakerIds = rig.system.loudspeakerIds.slice(0, 2)
  return [{ name: loudspeakerIds.map(nameOf).join(' and '), loudspeakerIds }]
})
</script>

<template>
  <AppButton
    v-for="pair in pairs"
    :key="pair.loudspeakerIds.join()"
    @click="draft.turnTo(pair.loudspeakerIds)"
    >Use “{{ pair.name }}”</AppButton
  >
</template>
