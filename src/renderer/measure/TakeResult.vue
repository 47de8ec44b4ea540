<script setup lang="ts">
import { CircleCheck, CircleX, TriangleAlert } from '@lucide/vue'
import { computed } from 'vue'
import type { Take } from '#shared/rig/records'
import SpectrogramPlot from '../parts/SpectrogramPlot.vue'
import { usePlants } from '../lab/use-plants'
import { useRemote } from '../lab/use-remote'
import FrequencyPlot from '../plots/FrequencyPlot.vue'
import { levelTraces, noiseTrace } from '../plots/path-traces'
import { valueRange } from '../plots/scales'
import FindingList from '../ui/FindingList.vue'
import MessageBox from '../ui/MessageBox.vue'
import { factsOf, verdictOf } from '../parts/take-words'

/** The verdict on a take in words, and its four paths. The slot holds what can be done about it. */
const { take } = defineProps<{ take: Take; title: string }>()

const ICONS = { good: CircleCheck, warning: TriangleAlert, error: CircleX }
const ROUTES = [
  'left loudspeaker to left ear',
  'left loudspeaker to right ear',
  'right loudspeaker to left ear',
  'right loudspeaker to right ear',
]

const verdict = computed(() => verdictOf(take))
const plants = usePlants(() => (take.status === 'failed' ? [] : [take.id]))
const quality = useRemote('takes.quality', () => ({ id: take.id }))

const plots = computed(() => {
  const plant = plants.loaded.get(take.id)
  if (!plant) return []
  const traces = levelTraces(plant, 'H')
  // One scale for all four, so that they can be compared at a glance.
  const { max } = valueRange(traces, { label: '', unit: 'dB', span: 60 }, { min: 40, max: 20000 })
  const all = traces.map((trace, index) => ({
    title: `${trace.label}: ${ROUTES[index]}`,
    traces: [
      trace,
      ...(quality.value ? [noiseTrace(quality.value, index % 2 === 0 ? 'left' : 'right')] : []),
    ],
    y: { min: max - 90, max },
  }))
  if (take.kind !== 'reference') return all
  return [
    { ...all[0], title: 'Left loudspeaker in the free field' },
    { ...all[3], title: 'Right loudspeaker in the free field' },
  ]
})
</script>

<template>
  <section class="card padded stack verdict" aria-label="Verdict">
    <div class="row head">
      <component :is="ICONS[verdict.tone]" :size="40" :style="{ color: `var(--${verdict.tone})` }" />
      <div class="grow">
        <p class="ellipsis">{{ title }}</p>
        <h2 role="status">{{ verdict.headline }}</h2>
      </div>
      <slot />
    </div>
    <FindingList :findings="take.findings" />
    <MessageBox v-if="plants.errors.has(take.id)" severity="error">{{
      plants.errors.get(take.id)
    }}</MessageBox>
    <p class="muted small">{{ factsOf(take).join(' · ') }}</p>
  </section>
  <SpectrogramPlot v-if="take.status === 'failed'" class="recording" :take />
  <div v-else-if="plots.length > 0" class="plot-grid">
    <FrequencyPlot
      v-for="plot in plots"
      :key="plot.title"
      v-bind="plot"
      :simulated="take.origin === 'simulated'"
    />
  </div>
</template>

<style scoped>
.verdict {
  flex: none;
  gap: 6px;
}

.recording {
  flex: 1 0 220px;
}

.head {
  gap: 12px;
}

h2 {
  font-size: 22px;
  line-height: 1.2;
}
</style>
