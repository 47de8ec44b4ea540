<script setup lang="ts">
import { computed, watch } from 'vue'
import { distanceBetween, type Point } from '#shared/geometry'
import { measuredPositions } from '#shared/rig/queries'
import type { Take } from '#shared/rig/records'
import { idsOf } from '#shared/rig/loudspeakers'
import { SPEAKER_PRESETS } from '#shared/simulation/scenes'
import { useRemote } from '../lab/use-remote'
import { useRig } from '../stores/rig'
import PlacesDialog from './PlacesDialog.vue'

/** Asks for the loudspeakers' places before a rig's first take, and later says where the takes contradict them. */
const { take } = defineProps<{ take?: Take }>()
const isPlacing = defineModel<boolean>({ default: false })
const rig = useRig()

const isPreset = (place: Point): boolean =>
  Object.values(SPEAKER_PRESETS).some(({ speakers: { left, right } }) =>
    [left, right].some((each) => distanceBetween(each, place) === 0),
  )
const areGuessed = computed(
  () => !rig.simulated && rig.rig.takes.length === 0 && rig.loudspeakers.some(({ place }) => isPreset(place)),
)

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
  <MessageBox v-if="areGuessed || warnings.current?.length" :severity="areGuessed ? 'info' : 'warning'">
    {{
      areGuessed
        ? 'The loudspeakers’ places are still guesses. Say roughly where they stand, which takes a minute.'
        : warnings.current?.join(' ')
    }}
    <template #actions><AppButton @click="isPlacing = true">Give their places</AppButton></template>
  </MessageBox>
  <PlacesDialog v-if="isPlacing" @close="isPlacing = false" />
</template>
