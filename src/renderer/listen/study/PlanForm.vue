<script setup lang="ts">
import { computed } from 'vue'
import {
  MAX_SOUND_SECONDS,
  type Plan,
  type Study,
  studySettings,
  type StudyStimulus,
} from '#shared/rig/study'
import { parseDecimal } from '#shared/settings'
import { conditionsOf, GENERATED_STIMULI } from '#shared/study/plan'
import { edit } from '../../lab/edit'
import { useAction } from '../../lab/use-action'
import { useRig } from '../../stores/rig'
import { SOUND_FILE_TYPES } from '../sound-files'
import NamedList from './NamedList.vue'

const { study } = defineProps<{ study: Study }>()
const rig = useRig()
const adding = useAction('studies.addRecording')
const changing = useAction('studies.update')

const systems = computed(() => rig.setup.systems.flatMap((system) => conditionsOf(rig.rig, system)))
const stimuli = computed<StudyStimulus[]>(() => [
  ...GENERATED_STIMULI,
  ...rig.rig.sounds.map(({ id, name }) => ({ kind: 'recording' as const, name, soundId: id })),
])

const change = (plan: Partial<Plan>): unknown => edit('studies.update', { id: study.id, plan })

function changeDirections(text: string): void {
  const words = text.split(/[\s,;°]+/).filter(Boolean)
  const unreadable = words.find((word) => !Number.isFinite(parseDecimal(word)))
  if (unreadable) changing.error = `Expected degrees; found “${unreadable}”.`
  else void changing.run({ id: study.id, plan: { azimuthsDeg: words.map(parseDecimal) } })
}
</script>

<template>
  <PanelSection title="Systems">
    <p v-if="study.fixed" class="muted small">
      The plan is fixed, as a participant has started. A copy of it can be changed.
    </p>
    <NamedList
      noun="system"
      :items="study.plan.systems"
      :choices="systems"
      :disabled="study.fixed"
      @change="change({ systems: $event })"
    />
  </PanelSection>
  <PanelSection title="Stimuli">
    <NamedList
      noun="stimulus"
      :items="study.plan.stimuli"
      :choices="stimuli"
      :disabled="study.fixed"
      @change="change({ stimuli: $event })"
    />
    <FileDrop
      v-if="!study.fixed"
      label="Add a recording"
      :accept="SOUND_FILE_TYPES"
      :disabled="adding.busy"
      @files="adding.run({ id: study.id, file: $event[0] })"
    >
      A dry sound of up to {{ MAX_SOUND_SECONDS }} s
    </FileDrop>
    <MessageBox severity="error" :text="adding.error" />
  </PanelSection>
  <PanelSection title="Trials">
    <TextField
      :model-value="study.plan.azimuthsDeg.join(', ')"
      label="Directions (°)"
      help="Anticlockwise from straight ahead, so 90 is left and −90 is right. Decimals take a point."
      layout="stacked"
      :disabled="study.fixed"
      @update:model-value="changeDirections"
    />
    <MessageBox severity="error" :text="changing.error" />
    <SelectField
      :model-value="study.plan.hrirSetId"
      label="Head"
      help="Whose ears place the sounds. Import a SOFA set in Listen."
      :options="rig.heads"
      :disabled="study.fixed"
      @update:model-value="change({ hrirSetId: $event })"
    />
    <SettingsForm
      :model-value="study.plan.settings"
      :schema="studySettings"
      :disabled="study.fixed"
      @update:model-value="change({ settings: $event })"
    />
  </PanelSection>
</template>
