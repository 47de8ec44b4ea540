<script setup lang="ts">
import { Square } from '@lucide/vue'
import { computed } from 'vue'
import { outputsOf } from '#shared/rig/loudspeakers'
import type { Position } from '#shared/rig/records'
import { loudspeakersOf, type System } from '#shared/rig/setup'
import type { Action } from '../lab/use-action'
import { useRig } from '../stores/rig'
import LevelMeter from '../ui/LevelMeter.vue'
import PromptCard from '../ui/PromptCard.vue'
import TopView from '../ui/TopView.vue'

/** Where to put the head, and then how its take is going. The slot shows until the take begins. */
const props = defineProps<{
  position: Position
  name: string
  instruction: string
  /** What will play, if it is not the selected system. */
  system?: System
  measurement: Action<'takes.measure'>
  /** Whether one microphone is measured in place of the ears. */
  isReference?: boolean
}>()
const rig = useRig()
const progress = computed(() => props.measurement.report)
const playing = computed(() => props.system ?? rig.system)
const loudspeakers = computed(() => loudspeakersOf(rig.setup, playing.value))
const outputs = computed(() => new Intl.ListFormat('en-GB').format(outputsOf(loudspeakers.value).map(String)))
</script>

<template>
  <PromptCard aria-label="Placing the head">
    <p class="muted large-heading">{{ playing.name }} · outputs {{ outputs }}</p>
    <h2>{{ name }}</h2>
    <p class="instruction">{{ instruction }}</p>
    <template v-if="measurement.busy">
      <p v-if="progress?.secondsLeft" class="countdown">{{ progress.secondsLeft }}</p>
      <p class="message" role="status">{{ progress?.message ?? 'Getting ready' }}</p>
      <template v-if="!progress?.secondsLeft">
        <progress class="full" aria-label="Measurement" :value="progress?.fraction ?? 0" />
        <LevelMeter
          v-for="(label, index) in isReference ? ['Reference'] : ['Left ear', 'Right ear']"
          :key="label"
          :label
          :peak-db="progress?.peakDb?.[index]"
        />
      </template>
      <AppButton variant="danger" large :icon="Square" shortcut="Esc" @click="measurement.cancel"
        >Stop</AppButton
      >
    </template>
    <slot v-else />
    <template #drawings>
      <TopView
        :pose="position"
        :other-poses="rig.session?.positions.slice(0, 1).filter(({ id }) => id !== position.id)"
      />
      <TopView :pose="position" :loudspeakers :active="progress?.loudspeaker" />
    </template>
  </PromptCard>
</template>

<style scoped>
/* These are large enough to read through a car's window. */
.countdown {
  color: var(--accent);
  font-size: 140px;
  font-weight: 700;
  line-height: 1;
}

.message {
  font-size: 30px;
  font-weight: 600;
}

progress {
  height: 36px;
}
</style>
