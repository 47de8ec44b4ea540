<script setup lang="ts">
import { ref, shallowRef } from 'vue'
import type { RenderedFile } from '#shared/api/playback'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { isBank } from '#shared/rig/design-kinds'
import type { DesignRecord } from '#shared/rig/records'
import { useAction } from '../../lab/use-action'
import { download } from '../../ui/download'
import { formatDb, formatNumber } from '../../ui/format'
import { SOUND_FILE_TYPES } from '../sound-files'
import { useHead } from './head/use-head'

const { design } = defineProps<{ design: DesignRecord }>()
const head = useHead()
const rendering = useAction('playback.render')
const gainDb = ref<number | null>(null)
const result = shallowRef<(Omit<RenderedFile, 'file'> & { name: string }) | null>(null)

async function render([sound]: NamedBytes[]): Promise<void> {
  result.value = null
  const track = isBank(design) ? head.track?.rows : undefined
  const rendered = await rendering.run({
    file: sound,
    designId: design.id,
    track,
    gainDb: gainDb.value ?? undefined,
  })
  if (!rendered) return
  const { file, ...figures } = rendered
  download(file.name, file.bytes)
  result.value = { ...figures, name: file.name }
}
</script>

<template>
  <ModalDialog title="Render a file">
    <p class="muted small">
      The sound goes through “{{ design.name }}” into a float WAV with the channels
      {{ design.loudspeakers.map(({ name }) => name).join(', ') }}.
      <template v-if="isBank(design)">
        {{
          head.track
            ? `The head follows ${head.track.name}.`
            : 'To move the head, first open a track under Head.'
        }}
      </template>
    </p>
    <NumberField
      v-model="gainDb"
      label="Gain"
      help="Give the tracks of an album one gain. Left empty, it brings the peak to −1 dBFS."
      unit="dB"
      :min="-200"
      :max="200"
      automatic="normalise"
    />
    <FileDrop
      label="Choose a sound to render"
      :accept="SOUND_FILE_TYPES"
      :disabled="rendering.busy"
      @files="render"
    >
      Mono or stereo WAV, AIFF, CAF, FLAC or MP3
    </FileDrop>
    <ProgressBar v-if="rendering.busy" label="Rendering" :work="rendering" />
    <MessageBox severity="error" :text="rendering.error" />
    <template v-if="result">
      <MessageBox severity="good">
        Made {{ result.name }}: {{ result.channelCount }} channels, gain {{ formatDb(result.gainDb) }}, peak
        {{ formatNumber(result.peakDb, 1, 'dBFS') }}.
      </MessageBox>
      <MessageBox v-for="warning in result.warnings" :key="warning" severity="warning" :text="warning" />
    </template>
  </ModalDialog>
</template>
