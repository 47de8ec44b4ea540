<script setup lang="ts">
import { ref } from 'vue'
import { counted } from '#shared/counted'
import { MAX_NAME_LENGTH } from '#shared/rig/common'
import type { Plan } from '#shared/rig/study'
import { scoredTrialCount } from '#shared/study/plan'
import type { Action } from '../../lab/use-action'

defineProps<{ plan: Plan; start: Action<'runs.start'> }>()
const emit = defineEmits<{ begin: [participant: string] }>()
const participant = ref('')
</script>

<template>
  <p class="muted small">
    {{ counted(scoredTrialCount(plan), 'trial') }} for each participant, after
    {{ plan.settings.practiceTrials }} for practice
  </p>
  <ProgressBar v-if="start.busy" :work="start" label="Preparing the sounds" />
  <form v-else class="row" @submit.prevent="emit('begin', participant)">
    <input
      v-model.trim="participant"
      type="text"
      aria-label="Participant"
      data-help="A code in place of a name. It sets the order of the trials."
      placeholder="Participant's code"
      autocomplete="off"
      :maxlength="MAX_NAME_LENGTH"
    />
    <AppButton type="submit" variant="primary" :disabled="!participant">Start a run</AppButton>
  </form>
  <MessageBox severity="error" :text="start.error" />
</template>
