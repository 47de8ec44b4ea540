<script setup lang="ts">
import { FileAudio } from '@lucide/vue'
import { computed, ref } from 'vue'
import type { Take } from '#shared/rig/records'
import { useRemote } from '../lab/use-remote'
import FrequencyPlot from '../plots/FrequencyPlot.vue'

import EmptyState from '../ui/EmptyState.vue'
import { SIDE_OPTIONS } from '../ui/field'
import SegmentedControl from '../ui/SegmentedControl.vue'
import SpectrogramPlot from '../parts/SpectrogramPlot.vue'
import { distortionTraces, noiseTraces } from '../plots/plant-traces'

const { take } = defineProps<{ take: Take }>()

const speaker = ref<'left' | 'right'>('left')

const recorded = computed(() => take.origin !== 'imported')
const quality = useRemote('takes.quality', () => ({ id: take.id }))
</script>

<template>
  <EmptyState v-if="!recorded" class="card" title="This take has no recording" :icon="FileAudio">
    It was imported as impulse responses, so its noise, distortion and spectrogram are not known.
  </EmptyState>
  <div v-else class="plot-grid">
    <FrequencyPlot
      title="Signal and noise floor"
      :traces="quality.value ? noiseTraces(quality.value) : []"
      :y="{ span: 140 }"
      :empty="quality.error ?? undefined"
    />
    <FrequencyPlot
      title="Distortion"
      :traces="quality.value ? distortionTraces(quality.value, speaker) : []"
      :y="{ label: 'Re fundamental', min: -100, max: 0 }"
      :empty="quality.value ? 'No harmonic of this loudspeaker stands above the noise.' : undefined"
    >
      <template #tools
        ><SegmentedControl v-model="speaker" label="Loudspeaker" :options="SIDE_OPTIONS"
      /></template>
    </FrequencyPlot>
    <SpectrogramPlot class="wide" :take />
  </div>
</template>
