<script setup lang="ts">
import { Play, Trash2 } from '@lucide/vue'
import { computed } from 'vue'
import type { Study } from '#shared/rig/study'
import { runsOf, scoredTrialCount } from '#shared/study/plan'
import { trash } from '../../lab/edit'
import { useRig } from '../../stores/rig'

const { study } = defineProps<{ study: Study; busy: boolean }>()
const emit = defineEmits<{ resume: [participant: string] }>()

const rig = useRig()
const total = computed(() => scoredTrialCount(study.plan))
const runs = computed(() =>
  runsOf(rig.rig, study.id).map((run) => ({
    ...run,
    done: Math.max(0, run.answers.length - study.plan.settings.practiceTrials),
  })),
)
</script>

<template>
  <PanelSection v-if="runs.length > 0" title="Participants">
    <div v-for="{ id, participant, done } in runs" :key="id" class="row">
      <span class="grow ellipsis" :title="participant">{{ participant }}</span>
      <AppButton
        v-if="done < total"
        :icon="Play"
        :label="`Resume ${participant}`"
        :disabled="busy"
        @click="emit('resume', participant)"
        >Resume</AppButton
      >
      <span class="muted number">{{ done }} of {{ total }}</span>
      <AppButton
        :icon="Trash2"
        :label="`Delete the run of ${participant}`"
        @click="trash('trash.record', { collection: 'runs', id })"
      />
    </div>
  </PanelSection>
</template>
