<script setup lang="ts">
import { CircleCheck, Pause, Play, RotateCcw, Volume2 } from '@lucide/vue'
import { computed, onMounted, useTemplateRef, watch } from 'vue'
import type { Plan, Run } from '#shared/rig/study'
import { scoredTrialCount, stepCount } from '#shared/study/plan'
import { useRig } from '../../stores/rig'
import { useWindowEvent } from '../../ui/use-window-event'
import DirectionRing from './DirectionRing.vue'
import { useRun } from './use-run'

const { run, plan } = defineProps<{ run: Run; plan: Plan }>()
const emit = defineEmits<{ leave: [] }>()

const rig = useRig()
const control = useRun(
  () => run,
  () => plan,
)
const dialog = useTemplateRef('dialog')
const stage = useTemplateRef('stage')
const ring = useTemplateRef('ring')

const step = computed(() => run.answers.length)
const resting = computed(() => control.phase === 'ready' || control.phase === 'finished')
const place = computed(() => {
  const { practiceTrials } = plan.settings
  if (control.phase === 'finished') return 'Finished'
  if (step.value < practiceTrials) return `Practice ${step.value + 1} of ${practiceTrials}`
  return `Trial ${step.value - practiceTrials + 1} of ${scoredTrialCount(plan)}`
})
const prompt = computed(() => {
  if (control.phase === 'finished') return ['Thank you', 'That was the last sound. Your answers are stored.']
  if (control.phase === 'listening') return ['Listen', 'Face the front and keep your head still.']
  if (control.phase === 'answering')
    return ['Where did it come from?', 'Click the nearest direction. If you are unsure, guess.']
  if (step.value === 0)
    return [
      'Where do you hear the sound?',
      'Face the front and keep your head still. After each sound, click its direction on the ring.',
    ]
  if (step.value === plan.settings.practiceTrials)
    return ['That was the practice', 'From now on your answers count.']
  return ['Paused', 'Your answers so far are stored.']
})

onMounted(() => {
  dialog.value?.showModal()
  stage.value?.focus()
})
// Focus that stayed on the last answer would suggest it again.
watch([step, () => control.phase === 'ready'], () => stage.value?.focus())

useWindowEvent('keydown', (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return
  if (event.key === 'Escape') {
    // Esc would otherwise close the dialog, and show the participant the results.
    event.preventDefault()
    control.pause()
  } else if (event.key === ' ' && !(event.target instanceof Element && event.target.closest('header'))) {
    event.preventDefault()
    if (!event.repeat) void control.play()
  } else {
    ring.value?.onKey(event)
  }
})
</script>

<template>
  <dialog ref="dialog" aria-label="Listening test" @close="emit('leave')">
    <header class="row">
      <strong>{{ place }}</strong>
      <progress :value="step" :max="stepCount(plan)" aria-label="Progress" />
      <AppBadge v-if="rig.simulated" tone="simulated"
        >Simulated device: no sound, so these answers are synthetic</AppBadge
      >
      <span class="grow" />
      <AppButton v-if="resting" @click="emit('leave')">Back to the lab</AppButton>
      <!-- It keeps its place, so that a double click cannot land on the way out. -->
      <AppButton :disabled="resting" :icon="Pause" shortcut="Esc" @click="control.pause">Pause</AppButton>
    </header>
    <div ref="stage" class="stack grow stage" tabindex="-1">
      <div role="status">
        <h2>{{ prompt[0] }}</h2>
        <p class="muted">{{ prompt[1] }}</p>
      </div>
      <MessageBox v-if="control.error" severity="error"
        >Please call the experimenter. {{ control.error }}</MessageBox
      >
      <CircleCheck v-if="control.phase === 'finished'" class="done" :size="96" :stroke-width="1" />
      <template v-else>
        <DirectionRing
          ref="ring"
          :azimuths-deg="plan.azimuthsDeg"
          :waiting="control.phase !== 'answering'"
          :marked="control.given"
          @choose="control.answer"
          ><Volume2 v-if="control.sounding" :size="30"
        /></DirectionRing>
        <AppButton
          v-if="control.phase === 'ready'"
          variant="primary"
          large
          :icon="Play"
          shortcut="Space"
          @click="control.play"
        >
          {{ step === 0 ? 'Begin' : 'Continue' }}
        </AppButton>
        <AppButton
          v-else
          large
          :icon="RotateCcw"
          shortcut="Space"
          :disabled="control.phase !== 'answering' || control.sounding || control.replaysLeft <= 0"
          @click="control.play"
        >
          Play again ({{ control.replaysLeft }} left)
        </AppButton>
        <p class="muted small">
          By keyboard: the arrow keys and Enter, or the digits round 5 on a numeric keypad.
        </p>
      </template>
    </div>
  </dialog>
</template>

<style scoped>
dialog[open] {
  display: flex;
  flex-direction: column;
  width: 100vw;
  max-width: none;
  height: 100vh;
  max-height: none;
  padding: 14px 20px;
  border: 0;
  background: var(--page);
  color: inherit;
  font-size: 16px;
}

header {
  gap: 14px;
  font-size: 14px;
}

strong {
  min-width: 8em;
}

.stage {
  align-items: center;
  justify-content: center;
  padding-top: 8px;
  outline: 0;
  text-align: center;
}

h2 {
  font-size: 26px;
}

.done {
  margin-top: 16px;
  color: var(--good);
}
</style>
