<script setup lang="ts">
import { FileAudio } from '@lucide/vue'
import { computed, ref } from 'vue'
import type { Take } from '#shared/rig/records'
import { useRemote } from '../../lab/use-remote'
import FrequencyPlot from '../../plots/FrequencyPlot.vue'
import { optionsByPlace } from '../../ui/field'
import { formatNumber } from '../../ui/format'
import SpectrogramPlot from '../../parts/SpectrogramPlot.vue'
import { DISTORTION_FLOOR, distortionTraces, noiseTraces } from '../../plots/plant-traces'

const { take } = defineProps<{ take: Take }>()

const loudspeakers = computed(() => optionsByPlace(take.loudspeakers))
const loudspeaker = ref(0)

const recorded = computed(() => take.origin !== 'imported')
const quality = useRemote('takes.quality', () => ({ id: take.id }))
const missing = computed(() =>
  quality.busy ? undefined : (quality.error ?? 'Noise and distortion were not stored with this take.'),
)
const undistorted = computed(() =>
  take.stimulus
    ? `No harmonic of this loudspeaker stands above the noise, or above ${formatNumber(DISTORTION_FLOOR.db, 0, 'dB')}.`
    : 'No harmonic stands above the noise. Those of a sweep that is not logarithmic cannot be told apart.',
)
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
      :empty="missing"
    />
    <FrequencyPlot
      title="Distortion"
      :traces="quality.value ? distortionTraces(quality.value, loudspeaker) : []"
      :y="{ label: 'Re fundamental', min: DISTORTION_FLOOR.db, max: 0 }"
      :empty="quality.value ? undistorted : missing"
    >
      <template #tools
        ><SelectField v-model="loudspeaker" layout="bare" label="Loudspeaker" :options="loudspeakers"
      /></template>
    </FrequencyPlot>
    <SpectrogramPlot class="wide" :take />
  </div>
</template>
