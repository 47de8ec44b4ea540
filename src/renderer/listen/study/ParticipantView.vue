<script setup lang="ts">
import { CircleCheck, Pause, Play, RotateCcw, Volume2 } from '@lucide/vue'
import { useEventListener } from '@vueuse/core'
import { computed, onMounted, onScopeDispose, ref, useTemplateRef, watch } from 'vue'
import type { Plan, Run } from '#shared/rig/study'
import { scoredTrialCount, stepCount } from '#shared/study/plan'
import { useAction } from '../../lab/use-action'
import { useRig } from '../../stores/rig'
import DirectionRing from './DirectionRing.vue'

/** Takes a participant from trial to trial. A trial can be answered once it has been heard to its end. */
const { run, plan } = defineProps<{ run: Run; plan: Plan }>()
const emit = defineEmits<{ leave: [] }>()

/** Time to face the front again after answering. */
const SETTLE_MS = 600

const rig = useRig()
const dialog = useTemplateRef('dialog')
const stage = useTemplateRef('stage')
const ring = useTemplateRef('ring')

const playing = useAction('runs.play', { sound: true })
const storing = useAction('runs.answer')
const step = computed(() => run.answers.length)
const active = ref(false)
const heard = ref(false)
const replays = ref(0)
/** The direction just given, shown until the next sound. */
const given = ref<number | null>(null)
let timer: ReturnType<typeof setTimeout> | undefined

const replaysLeft = computed(() => plan.settings.maxReplays - replays.value)
/** `ready` waits for the participant, before the first trial, after the practice and after a stop. */
const phase = computed(() => {
  if (step.value >= stepCount(plan)) return 'finished'
  return !active.value ? 'ready' : heard.value ? 'answering' : 'listening'
})

async function sound(): Promise<void> {
  given.value = null
  if (heard.value) replays.value++
  const played = await playing.run({ id: run.id, step: step.value })
  if (played && given.value === null) heard.value = true
  else if (playing.error) active.value = false
}

/** Starts the trial, or plays it again. */
async function play(): Promise<void> {
  if (playing.busy || storing.busy || phase.value === 'finished' || phase.value === 'listening') return
  const resuming = !active.value
  active.value = true
  if (!heard.value || (!resuming && replaysLeft.value > 0)) await sound()
}

async function answer(direction: number): Promise<void> {
  if (phase.value !== 'answering') return
  playing.cancel()
  given.value = direction
  heard.value = false
  await storing.run({ id: run.id, step: step.value, direction, replays: replays.value })
  if (storing.error) {
    given.value = null
    heard.value = true
    return
  }
  replays.value = 0
  if (step.value === plan.settings.practiceTrials || step.value === stepCount(plan)) pause()
  if (active.value) timer = setTimeout(sound, SETTLE_MS)
}

function pause(): void {
  clearTimeout(timer)
  playing.cancel()
  active.value = false
  given.value = null
}
onScopeDispose(pause)

const error = computed(() => storing.error ?? playing.error)
const resting = computed(() => phase.value === 'ready' || phase.value === 'finished')
const place = computed(() => {
  const { practiceTrials } = plan.settings
  if (phase.value === 'finished') return 'Finished'
  if (step.value < practiceTrials) return `Practice ${step.value + 1} of ${practiceTrials}`
  return `Trial ${step.value - practiceTrials + 1} of ${scoredTrialCount(plan)}`
})
const prompt = computed(() => {
  if (phase.value === 'finished') return ['Thank you', 'That was the last sound. Your answers are stored.']
  if (phase.value === 'listening') return ['Listen', 'Face the front and keep your head still.']
  if (phase.value === 'answering')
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
watch([step, () => phase.value === 'ready'], () => stage.value?.focus())

useEventListener('keydown', (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return
  if (event.key === 'Escape') {
    // Esc would otherwise close the dialog, and show the participant the results.
    event.preventDefault()
    pause()
  } else if (event.key === ' ' && !(event.target instanceof Element && event.target.closest('header'))) {
    event.preventDefault()
    if (!event.repeat) void play()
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
      <AppButton :disabled="resting" :icon="Pause" shortcut="Esc" @click="pause">Pause</AppButton>
    </header>
    <div ref="stage" class="stack grow stage" tabindex="-1">
      <div role="status">
        <h2>{{ prompt[0] }}</h2>
        <p class="muted">{{ prompt[1] }}</p>
      </div>
      <MessageBox v-if="error" severity="error">Please call the experimenter. {{ error }}</MessageBox>
      <CircleCheck v-if="phase === 'finished'" class="done" :size="96" :stroke-width="1" />
      <template v-else>
        <DirectionRing
          ref="ring"
          :azimuths-deg="plan.azimuthsDeg"
          :waiting="phase !== 'answering'"
          :marked="given"
          @choose="answer"
          ><Volume2 v-if="playing.busy" :size="30"
        /></DirectionRing>
        <AppButton
          v-if="phase === 'ready'"
          variant="primary"
          large
          :icon="Play"
          shortcut="Space"
          @click="play"
        >
          {{ step === 0 ? 'Begin' : 'Continue' }}
        </AppButton>
        <AppButton
          v-else
          large
          :icon="RotateCcw"
          shortcut="Space"
          :disabled="phase !== 'answering' || playing.busy || replaysLeft <= 0"
          @click="play"
        >
          Play again ({{ replaysLeft }} left)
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
