<script setup lang="ts">
import { Download } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { fileSafeName } from '#shared/formats/file-name'
import type { Study } from '#shared/rig/study'
import { writeAnswersCsv } from '#shared/study/answers-csv'
import { mirroredBack } from '#shared/study/scores'
import { useRemote } from '../../lab/use-remote'
import { useRig } from '../../stores/rig'
import { download } from '../../ui/download'
import type { Option } from '../../ui/field'
import BubblePlot from './BubblePlot.vue'
import ScoreTable from './ScoreTable.vue'

const { study } = defineProps<{ study: Study }>()
const rig = useRig()
const remote = useRemote('studies.answers', () => ({ id: study.id }))
watch(() => rig.rig.runs, remote.refresh)
const all = computed(() => remote.value ?? [])
const synthetic = computed(() => all.value.filter((answer) => answer.synthetic).length)

const mirrored = ref(false)
const only = ref<Record<'stimulus' | 'participant', string | null>>({ stimulus: null, participant: null })
const shown = computed(() =>
  all.value.filter(
    ({ stimulus, participant }) =>
      (only.value.stimulus ?? stimulus) === stimulus &&
      (only.value.participant ?? participant) === participant,
  ),
)
const plots = computed(() =>
  study.plan.systems.map(({ name }) => {
    const answers = shown.value.filter(({ system }) => system === name)
    const title = [name, only.value.stimulus, only.value.participant, mirrored.value && 'mirrored']
      .filter(Boolean)
      .join(' · ')
    return { name, title, answers: mirrored.value ? answers.map(mirroredBack) : answers }
  }),
)

function choicesOf(factor: 'stimulus' | 'participant', everyone: string): Option<string | null>[] {
  const names = [...new Set(all.value.map((answer) => answer[factor]))].sort()
  return [{ value: null, label: everyone }, ...names.map((name) => ({ value: name, label: name }))]
}

function save(): void {
  download(
    `${synthetic.value > 0 ? 'synthetic-' : ''}${fileSafeName(study.name, 'study')}-answers.csv`,
    writeAnswersCsv(all.value),
  )
}
</script>

<template>
  <MessageBox v-if="remote.error" severity="error">{{ remote.error }}</MessageBox>
  <EmptyState
    v-else-if="all.length === 0"
    :title="remote.busy ? 'Reading the answers…' : 'No scored answers yet'"
  >
    Each answer shows here as soon as it is given, also from runs that are not finished.
  </EmptyState>
  <template v-else>
    <MessageBox v-if="synthetic > 0" severity="warning">
      Synthetic answers: {{ synthetic }} of {{ all.length }} were given on the silent simulated device. This
      is no listening result.
    </MessageBox>
    <div class="row">
      <SelectField
        v-model="only.stimulus"
        label="Stimulus shown"
        layout="bare"
        :options="choicesOf('stimulus', 'All stimuli')"
      />
      <SelectField
        v-model="only.participant"
        label="Participant shown"
        layout="bare"
        :options="choicesOf('participant', 'All participants')"
      />
      <SwitchField
        v-model="mirrored"
        class="grow"
        label="Mirror confusions"
        help="Plots each front/back confusion where it was played."
      />
      <AppButton :icon="Download" @click="save">Save all answers</AppButton>
    </div>
    <div class="plot-grid plots">
      <BubblePlot
        v-for="{ name, title, answers } in plots"
        :key="name"
        :title
        :answers
        :azimuths-deg="study.plan.azimuthsDeg"
        :synthetic="synthetic > 0"
      />
    </div>
    <ScoreTable :answers="shown" :directions="study.plan.azimuthsDeg.length" />
  </template>
</template>

<style scoped>
.plots {
  flex: 1 0 auto;
  grid-auto-rows: minmax(290px, 1fr);
}
</style>
