<script setup lang="ts">
import { computed, ref } from 'vue'
import { useAction } from '../../lab/use-action'
import { formatClock, formatHz } from '../../ui/format'
import { SOUND_FILE_TYPES } from '../sound-files'
import { usePlayback } from './playback-store'

/** A file crosses to the lab in parts of this size, so that neither side ever holds much of it. */
const PART_BYTES = 2 ** 22

const playback = usePlayback()
const loading = useAction('playback.load')
/** The share of the file that has been sent, while it is on its way. */
const sent = ref<number | null>(null)
/** Where the slider is while it is held, which the running sound must not pull away. */
const heldSeconds = ref<number | null>(null)
const shownSeconds = computed({
  get: () => heldSeconds.value ?? playback.positionSeconds,
  set: (seconds) => (heldSeconds.value = seconds),
})

async function send(file: File): Promise<void> {
  for (let offset = 0; ; offset += PART_BYTES) {
    sent.value = offset / (file.size || 1)
    const bytes = new Uint8Array(await file.slice(offset, offset + PART_BYTES).arrayBuffer())
    const part = { offset, isLast: offset + PART_BYTES >= file.size }
    const answer = await loading.run({ file: { name: file.name, bytes }, part })
    if (answer !== null) return void (playback.file = answer ?? playback.file)
  }
}

async function open(file: File): Promise<void> {
  await send(file).catch(() => (loading.error = 'That could not be read. Drop a file, not a folder.'))
  sent.value = null
}

function release(): void {
  if (heldSeconds.value !== null) playback.seek(heldSeconds.value)
  heldSeconds.value = null
}
</script>

<template>
  <FileDrop label="Open a sound file" :accept="SOUND_FILE_TYPES" :disabled="sent !== null" @unread="open">
    WAV, AIFF, CAF, FLAC or MP3 of any length. It repeats.
  </FileDrop>
  <ProgressBar v-if="sent !== null" label="Reading the file" :work="{ report: { fraction: sent } }" />
  <MessageBox severity="error" :text="loading.error" />
  <template v-if="playback.file">
    <p class="ellipsis" :title="playback.file.name">{{ playback.file.name }}</p>
    <input
      v-model.number="shownSeconds"
      type="range"
      aria-label="Position in the file"
      step="any"
      :max="playback.file.seconds"
      :aria-valuetext="formatClock(playback.positionSeconds)"
      @change="release"
    />
    <p class="row muted small">
      <span class="grow">
        {{ playback.file.channelCount === 1 ? 'Mono' : 'Stereo' }},
        {{ formatHz(playback.file.sampleRateHz) }}
      </span>
      <span class="number">
        {{ formatClock(shownSeconds) }} /
        {{ formatClock(playback.file.seconds) }}
      </span>
    </p>
  </template>
</template>
