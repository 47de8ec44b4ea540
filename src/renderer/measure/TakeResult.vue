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
import { factsOf, ratingOf } from '../parts/take-words'

/** The verdict on a take in words, and its paths. The slot holds what can be done about it. */
const { take } = defineProps<{ take: Take; title: string }>()

const ICONS = { good: CircleCheck, warning: TriangleAlert, error: CircleX }
const USABLE_HELP =
  'The effective separation in dB that filters made from this take would reach if its errors were the only limit.'
const EARS = ['left', 'right'] as const

const verdict = computed(() => ratingOf(take))
const plants = usePlants(() => (take.status === 'failed' ? [] : [take.id]))
const quality = useRemote('takes.quality', () => ({ id: take.id }))

/** The loudspeakers share a plot for each ear, and a reference has one microphone. */
const plots = computed(() => {
  const plant = plants.loaded.get(take.id)
  if (!plant) return []
  const names = take.loudspeakers.map(({ name }) => name)
  const traces = levelTraces(plant, names)
  // All plots have one scale, so that they can be compared at a glance.
  const { max } = valueRange(traces, { label: '', unit: 'dB', span: 60 }, { min: 40, max: 20000 })
  const isReference = take.kind === 'reference'
  return EARS.slice(0, isReference ? 1 : 2).map((side, ear) => {
    const byName = traces
      .filter((_, path) => path % 2 === ear)
      .map((trace, speaker) => ({ ...trace, label: names[speaker], dashed: false, side: undefined }))
    return {
      title: isReference ? 'In the free field' : `At the ${side} ear`,
      class: { wide: isReference },
      traces: [...byName, ...(quality.value ? [noiseTrace(quality.value, side)] : [])],
      y: { min: max - 90, max },
    }
  })
})
</script>

<template>
  <section class="card padded stack tight fixed" aria-label="Verdict">
    <div class="row">
      <component :is="ICONS[verdict.tone]" :size="40" :color="`var(--${verdict.tone})`" />
      <div class="grow">
        <p class="ellipsis">{{ title }}</p>
        <h2 role="status" :data-help="take.usableSeparationDb === null ? undefined : USABLE_HELP">
          {{ verdict.headline }}
        </h2>
      </div>
      <slot />
    </div>
    <FindingList :findings="take.findings" />
    <MessageBox severity="error" :text="plants.errors.get(take.id)" />
    <p class="muted small">{{ factsOf({ ...take, usableSeparationDb: null }).join(' · ') }}</p>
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
.recording {
  flex: 1 0 220px;
}

h2 {
  font-size: 22px;
  line-height: 1.2;
}
</style>
