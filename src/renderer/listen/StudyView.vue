<script setup lang="ts">
import { Copy, Ear, Plus, Trash2 } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { counted } from '#shared/counted'
import { MAX_NAME_LENGTH } from '#shared/rig/common'
import { conditionsOf, scoredTrialCount } from '#shared/study/plan'
import { edit, trash } from '../lab/edit'
import { useAction } from '../lab/use-action'
import { selection, useRig } from '../stores/rig'
import { optionsByName, optionsOf } from '../ui/field'
import NeedsMeasurement from '../parts/NeedsMeasurement.vue'
import ParticipantView from './study/ParticipantView.vue'
import PlanForm from './study/PlanForm.vue'
import RunList from './study/RunList.vue'
import StudyResults from './study/StudyResults.vue'
import TrialPreview from './study/TrialPreview.vue'

const PANES = { results: 'Results', sounds: 'Try the sounds' }

const rig = useRig()
const pane = ref<keyof typeof PANES>('results')
const studyId = selection(() => rig.rig.studies, -1)
const study = computed(() => rig.rig.studies.find(({ id }) => id === studyId.value))
const playable = computed(() => rig.setup.systems.some((system) => conditionsOf(rig.rig, system).length > 0))

const newParticipant = ref('')
const runId = ref<string>()
const run = computed(() => rig.rig.runs.find(({ id }) => id === runId.value))
const start = useAction('runs.start')

async function create(copyOfId?: string): Promise<void> {
  studyId.value = (await edit('studies.create', { copyOfId })) ?? studyId.value
}

async function begin(participant: string): Promise<void> {
  runId.value = await start.run({ studyId: studyId.value, participant })
  if (runId.value) newParticipant.value = ''
}

watch(studyId, start.reset)
</script>

<template>
  <!-- While a participant answers, neither the plan nor the results are on the page. -->
  <ParticipantView v-if="study && run" :run :plan="study.plan" @leave="runId = undefined" />
  <ViewLayout v-else-if="study" :side-width-px="310">
    <template #side>
      <PanelSection title="Study">
        <template #tools>
          <AppButton :icon="Plus" label="New study" @click="create()" />
          <AppButton :icon="Copy" label="Copy the plan to a new study" @click="create(studyId)" />
          <AppButton
            :icon="Trash2"
            label="Delete the study"
            @click="trash('trash.record', { collection: 'studies', id: studyId })"
          />
        </template>
        <SelectField
          v-if="rig.rig.studies.length > 1"
          v-model="studyId"
          label="Open study"
          help="The study whose plan and results are shown."
          layout="bare"
          :options="optionsByName(rig.rig.studies)"
        />
        <TextField
          :model-value="study.name"
          label="Name"
          help="What this study is called, here and in the files of its answers."
          layout="stacked"
          @update:model-value="edit('studies.update', { id: studyId, name: $event })"
        />
      </PanelSection>
      <RunList v-if="study.fixed" :study :busy="start.busy" @resume="begin" />
      <PlanForm :key="study.id" :study />
    </template>
    <template #foot>
      <p class="muted small">
        {{ counted(scoredTrialCount(study.plan), 'trial') }} for each participant, after
        {{ study.plan.settings.practiceTrials }} for practice
      </p>
      <ProgressBar v-if="start.busy" :work="start" label="Preparing the sounds" />
      <form v-else class="row" @submit.prevent="begin(newParticipant)">
        <input
          v-model.trim="newParticipant"
          type="text"
          aria-label="Participant"
          data-help="A code in place of a name. It sets the order of the trials."
          placeholder="Participant's code"
          autocomplete="off"
          :maxlength="MAX_NAME_LENGTH"
        />
        <AppButton type="submit" variant="primary" :disabled="!newParticipant">Start a run</AppButton>
      </form>
      <MessageBox severity="error" :text="start.error" />
    </template>
    <SegmentedControl v-if="study.fixed" v-model="pane" label="Show" :options="optionsOf(PANES)" />
    <StudyResults v-if="study.fixed && pane === 'results'" :key="study.id" :study />
    <TrialPreview v-else :key="`preview-${study.id}`" :study />
  </ViewLayout>
  <EmptyState v-else-if="playable" title="Find out where listeners hear the sound" :icon="Ear">
    A localisation study plays sounds from virtual directions in a shuffled order, and a participant points to
    each on a ring. It compares loudspeaker systems, designs, or filters with none.
    <template #actions><AppButton variant="primary" @click="create()">Plan a study</AppButton></template>
  </EmptyState>
  <NeedsMeasurement v-else />
</template>
