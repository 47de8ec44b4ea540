<script setup lang="ts">
import { Check, Download, FileAudio } from '@lucide/vue'
import { computed, reactive, ref, shallowRef } from 'vue'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { sweepSettings } from '#shared/measurement/stimulus'
import { edit } from '../lab/edit'
import { useAction } from '../lab/use-action'
import { selection, useRig } from '../stores/rig'
import { download } from '../ui/download'
import { optionsByName, optionsOf } from '../ui/field'
import TakeResult from './TakeResult.vue'

const SOURCES = { stimulus: 'Our stimulus', sweep: 'Another sweep' }
const ENCODINGS = { pcm16: '16 bit', pcm24: '24 bit', float32: '32 bit float' }
const RATES = [44100, 48000, 96000].map((hz) => ({ value: hz, label: `${hz / 1000} kHz` }))

/** An M4A can be chosen too, so that its refusal says how to convert it. */
const SOUND_FILES = '.wav,.aif,.aiff,.aifc,.caf,.flac,.mp3,.m4a'

const rig = useRig()
const positionId = selection(() => rig.session?.positions ?? [], 0)
const form = reactive({
  source: 'stimulus' as keyof typeof SOURCES,
  encoding: 'pcm16' as keyof typeof ENCODINGS,
  sampleRateHz: 48000,
  spacingSeconds: 5,
  reference: false,
  channels: [1, 2],
})
const played = shallowRef<NamedBytes | null>(null)
const recordings = shallowRef<NamedBytes[]>([])
const stimulus = useAction('stimulus.file')
const analysis = useAction('takes.fromRecording')
const takeId = ref<string>()
const take = computed(() =>
  rig.rig.takes.find(({ id, systemId }) => id === takeId.value && systemId === rig.systemId),
)
const takeName = computed(() => rig.session?.positions.find(({ id }) => id === take.value?.positionId)?.name)

async function saveStimulus(): Promise<void> {
  const file = await stimulus.run({
    systemId: rig.systemId,
    sampleRateHz: form.sampleRateHz,
    encoding: form.encoding,
  })
  if (!file) return
  played.value = file
  download(file.name, file.bytes)
}

/** A recorder numbers its tracks, and the channels count on through them in that order. */
function chooseRecordings(files: NamedBytes[]): void {
  recordings.value = files.toSorted((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }))
}

async function analyse(): Promise<void> {
  if (!played.value) return
  takeId.value = await analysis.run({
    sessionId: rig.sessionId,
    systemId: rig.systemId,
    positionId: positionId.value,
    recordings: recordings.value,
    played: played.value,
    channels: form.channels.slice(0, form.reference ? 1 : 2),
    spacingSeconds: form.source === 'sweep' ? form.spacingSeconds : null,
  })
}
</script>

<template>
  <ViewLayout>
    <template #side>
      <PanelSection title="1. What is played">
        <SegmentedControl v-model="form.source" label="What is played" :options="optionsOf(SOURCES)" />
        <details v-if="form.source === 'stimulus'">
          <summary class="muted">Settings of the file</summary>
          <div class="stack">
            <SettingsForm
              :model-value="rig.setup.sweep"
              :schema="sweepSettings"
              @update:model-value="edit('setup.update', { sweep: $event })"
            />
            <SelectField
              v-model="form.sampleRateHz"
              label="Sample rate"
              :options="RATES"
              help="The file's rate in kHz, which becomes the plant's. The recorder may run at another."
            />
            <SelectField
              v-model="form.encoding"
              label="Samples"
              :options="optionsOf(ENCODINGS)"
              help="Most head units play 16-bit files only."
            />
          </div>
        </details>
        <AppButton
          v-if="form.source === 'stimulus'"
          :icon="Download"
          :disabled="stimulus.busy"
          @click="saveStimulus"
          >Save the stimulus</AppButton
        >
        <NumberField
          v-else
          v-model="form.spacingSeconds"
          label="Spacing"
          unit="s"
          :min="0.01"
          :max="600"
          help="The time in seconds from the start of the left loudspeaker's sweep to the start of the right one's."
        />
        <FileDrop label="The file that was played" :accept="SOUND_FILES" @files="played = $event[0]">{{
          played?.name ?? 'As it was saved'
        }}</FileDrop>
      </PanelSection>
      <PanelSection title="2. The recording">
        <FileDrop label="The recording" :accept="SOUND_FILES" multiple @files="chooseRecordings">{{
          recordings.map(({ name }) => name).join(', then ') ||
          'WAV, AIFF, CAF, FLAC or MP3: one file, or one for each ear'
        }}</FileDrop>
        <SelectField
          v-model="positionId"
          label="Head position"
          :options="optionsByName(rig.session?.positions ?? [])"
          help="Where the head was during this recording."
        />
        <NumberField
          v-for="(name, index) in form.reference ? ['Microphone'] : ['Left ear', 'Right ear']"
          :key="name"
          v-model="form.channels[index]"
          :label="`${name} channel`"
          unit=""
          :min="1"
          :max="256"
          integer
          help="The channel of the recording that holds this microphone, counting from 1, and on through the files if there are several."
        />
        <SwitchField
          v-model="form.reference"
          label="Free-field reference"
          help="The recording is of one microphone at the head's centre, with the head away."
        />
      </PanelSection>
    </template>
    <template #foot>
      <ProgressBar v-if="analysis.busy" label="Analysing" :work="{ report: null, cancel: analysis.cancel }" />
      <AppButton
        v-else
        variant="primary"
        :disabled="!played || recordings.length === 0 || !positionId"
        @click="analyse"
        >Analyse the recording</AppButton
      >
    </template>

    <MessageBox severity="error" :text="analysis.error ?? stimulus.error" />
    <TakeResult v-if="take" :take :title="`${takeName} · ${rig.system.name}`">
      <AppButton
        v-if="take.status === 'pending'"
        large
        variant="primary"
        :icon="Check"
        @click="edit('takes.accept', { id: take.id })"
        >Accept</AppButton
      >
    </TakeResult>
    <EmptyState v-else class="card" title="Measure through the car's own head unit" :icon="FileAudio">
      Save the stimulus and play it from any player, with its sound effects off. Record both ears on anything,
      starting a few seconds early, and drop the recording here. If you try more than once in one recording,
      the best attempt is used. The two clocks need not agree: their drift is measured and removed. With
      another sweep, played once on each side, the drift cannot be known.
    </EmptyState>
  </ViewLayout>
</template>
