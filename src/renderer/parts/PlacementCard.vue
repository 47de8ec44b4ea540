<script setup lang="ts">
import { computed } from 'vue'
import { outputsOf } from '#shared/rig/loudspeakers'
import type { Position } from '#shared/rig/records'
import { loudspeakersOf, type System } from '#shared/rig/setup'
import { useRig } from '../stores/rig'
import PromptCard from '../ui/PromptCard.vue'
import TopView from '../ui/TopView.vue'

/** Where to put the head. */
const props = defineProps<{
  position: Position
  name: string
  instruction: string
  /** What will play, if it is not the selected system. */
  system?: System
  /** The index of the loudspeaker that is sounding. */
  active?: number
}>()
const rig = useRig()
const playing = computed(() => props.system ?? rig.system)
const loudspeakers = computed(() => loudspeakersOf(rig.setup, playing.value))
const outputs = computed(() => new Intl.ListFormat('en-GB').format(outputsOf(loudspeakers.value).map(String)))
</script>

<template>
  <PromptCard aria-label="Placing the head">
    <p class="muted large-heading">{{ playing.name }} · outputs {{ outputs }}</p>
    <h2>{{ name }}</h2>
    <p class="instruction">{{ instruction }}</p>
    <slot />
    <template #drawings>
      <TopView
        :pose="position"
        :other-poses="rig.session?.positions.slice(0, 1).filter(({ id }) => id !== position.id)"
      />
      <TopView :pose="position" :loudspeakers :active />
    </template>
  </PromptCard>
</template>
