<script setup lang="ts">
import { computed } from 'vue'
import type { Input, VirtualSystem } from '#shared/evaluation/virtual-system'
import type { Band } from '#shared/signal/spectrum'
import { useRemote } from '../lab/use-remote'
import FrequencyPlot from '../plots/FrequencyPlot.vue'
import InputSelect from '../plots/InputSelect.vue'
import { naturalTrace, predictedTraces, SEPARATION_AXIS } from '../plots/system-traces'
import type { Trace } from '../plots/trace'
import { useInput } from '../plots/use-input'

/** A design's predicted separation beside plain stereo's, for one input at a time. */
const {
  curves,
  band,
  takeId,
  others,
  spanDb = SEPARATION_AXIS.span,
} = defineProps<{
  curves: VirtualSystem
  band: Band
  title: string
  /** The separation that this take's own errors allow is drawn too, if the take has that estimate. */
  takeId?: string
  /** Further traces, which are drawn on top. */
  others?: (input: Input) => Trace[]
  spanDb?: number
}>()

/** A view that replaces this plot now and then keeps the user's choice of input. */
const chosen = defineModel<Input>()
const input = useInput(() => ({ curves, band }), chosen)

const quality = useRemote('takes.quality', () => (takeId ? { id: takeId } : null))
const ceiling = computed((): Trace[] => {
  const points = quality.current?.usableSeparation
  if (!points) return []
  const [x, y] = [points.map(([hz]) => hz), points.map(([, db]) => db)]
  return [
    { label: 'Take’s ceiling', colour: 'series-4', dashed: true, isBound: true, smoothing: 'none', x, y },
  ]
})

const traces = computed(() => [
  ...(others?.(input.value) ?? []),
  ...predictedTraces(curves, input.value, band),
  naturalTrace(curves, input.value),
  ...ceiling.value,
])
</script>

<template>
  <FrequencyPlot :title :traces :y="{ ...SEPARATION_AXIS, span: spanDb }" :smoothing="6">
    <template #tools><InputSelect v-model="input" /></template>
  </FrequencyPlot>
</template>
