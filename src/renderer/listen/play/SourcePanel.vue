<script setup lang="ts">
import { ref } from 'vue'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { PLAYBACK_LIMITS } from '#shared/playback/limits'
import { useAction } from '../../lab/use-action'
import { optionsByName, optionsOf } from '../../ui/field'
import FileDrop from '../../ui/FileDrop.vue'
import { formatHz } from '../../ui/format'
import MessageBox from '../../ui/MessageBox.vue'
import PanelSection from '../../ui/PanelSection.vue'
import ProgressBar from '../../ui/ProgressBar.vue'
import SegmentedControl from '../../ui/SegmentedControl.vue'
import SelectField from '../../ui/SelectField.vue'
import { SOUND_FILE_TYPES } from '../sound-files'
import ChannelPair from './ChannelPair.vue'
import { formatClock } from './clock'
import { usePlayback } from './playback-store'
import { useRoute } from './route'

const KINDS = optionsOf({ noise: 'Pink noise', file: 'File', input: 'Live input' })

const playback = usePlayback()
const route = useRoute()
const loading = useAction('playback.load')
/** Where the slider is while it is held, which the running sound must not pull away. */
const heldSeconds = ref<number | null>(null)

async function open([file]: NamedBytes[]): Promise<void> {
  playback.file = (await loading.run({ file })) ?? playback.file
}

function hold({ target }: Event): void {
  if (target instanceof HTMLInputElement) heldSeconds.value = target.valueAsNumber
}

function release(): void {
  if (heldSeconds.value !== null) playback.seek(heldSeconds.value)
  heldSeconds.value = null
}
</script>

<template>
  <PanelSection title="Source">
    <SegmentedControl v-model="route.sourceKind" label="Source" :options="KINDS" />
    <p v-if="route.sourceKind === 'noise'" class="muted small">
      Send it to one ear. Where cancellation works, it sits right at that ear and not at a loudspeaker.
    </p>
    <template v-else-if="route.sourceKind === 'file'">
      <FileDrop label="Open a sound file" :accept="SOUND_FILE_TYPES" :disabled="loading.busy" @files="open">
        WAV, AIFF, CAF, FLAC or MP3, up to {{ Math.floor(PLAYBACK_LIMITS.clipFrames / 48000 / 60) }} minutes
        at 48 kHz. It repeats.
      </FileDrop>
      <ProgressBar v-if="loading.busy" label="Reading the file" :work="loading" />
      <MessageBox severity="error" :text="loading.error" />
      <template v-if="playback.file">
        <p class="ellipsis" :title="playback.file.name">{{ playback.file.name }}</p>
        <input
          type="range"
          aria-label="Position in the file"
          step="any"
          :max="playback.file.seconds"
          :value="heldSeconds ?? playback.positionSeconds"
          :aria-valuetext="formatClock(playback.positionSeconds)"
          @input="hold"
          @change="release"
        />
        <p class="row muted small">
          <span class="grow">
            {{ playback.file.channelCount === 1 ? 'Mono' : 'Stereo' }},
            {{ formatHz(playback.file.sampleRateHz) }}
          </span>
          <span class="number">
            {{ formatClock(heldSeconds ?? playback.positionSeconds) }} /
            {{ formatClock(playback.file.seconds) }}
          </span>
        </p>
      </template>
    </template>
    <template v-else>
      <SelectField
        v-model="route.inputName"
        label="Input device"
        layout="stacked"
        placeholder="None"
        :options="optionsByName(route.inputs)"
      />
      <ChannelPair
        v-model="route.inputChannels"
        noun="input"
        help="Give one channel twice for a mono source."
      />
      <MessageBox v-if="route.outputKind === 'loudspeakers'" severity="warning">
        A microphone that hears the loudspeakers will howl. Use a line input, not the ears.
      </MessageBox>
    </template>
  </PanelSection>
</template>
