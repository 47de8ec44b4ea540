<script setup lang="ts">
import { computed } from 'vue'
import { outputsOf } from '#shared/rig/loudspeakers'
import type { Position } from '#shared/rig/records'
import { loudspeakersOf, type System } from '#shared/rig/setup'
import { useRig } from '../stores/rig'
import TopView from '../ui/TopView.vue'

/** Where to put the head, readable from two metres away. */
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
  <section class="card grow placement" aria-label="Placing the head">
    <div class="stack words">
      <p class="muted system">{{ playing.name }} · outputs {{ outputs }}</p>
      <h2>{{ name }}</h2>
      <p class="instruction">{{ instruction }}</p>
      <slot />
    </div>
    <div class="drawings">
      <TopView
        :pose="position"
        :other-poses="rig.session?.positions.slice(0, 1).filter(({ id }) => id !== position.id)"
      />
      <TopView :pose="position" :loudspeakers :active />
    </div>
  </section>
</template>

<style scoped>
.placement {
  display: grid;
  grid-template-columns: minmax(0, 3fr) minmax(0, 2fr);
  gap: 16px;
  padding: 16px 16px 16px 36px;
}

.words {
  gap: 12px;
  justify-content: center;
  max-width: 620px;
  overflow-wrap: anywhere;
}

.words > :deep(button) {
  align-self: start;
}

.system {
  font-size: 18px;
}

h2 {
  font-size: clamp(36px, 3.4vw, 64px);
  letter-spacing: -0.02em;
  line-height: 1.1;
}

.instruction {
  margin-bottom: 12px;
  font-size: 24px;
}

.drawings {
  display: grid;
  grid-template-rows: 1fr 1fr;
  gap: var(--gap);
}

.drawings > * {
  border-radius: 8px;
  background: var(--sunken);
}
</style>
