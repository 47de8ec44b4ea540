<script setup lang="ts">
import { computed } from 'vue'
import type { Plant } from '#shared/signal/paths'
import { conditionTraces, shadowingTraces, shownPlant } from '../plots/plant-traces'
import FrequencyPlot from '../plots/FrequencyPlot.vue'
import type { Trace } from '../plots/trace'

/** The plant of the direct sound is dashed wherever there are reflections to compare it with. */
const { names, direct, whole, enclosed } = defineProps<{
  names: readonly string[]
  direct: Plant | null
  whole: Plant | null
  enclosed: boolean
  empty: string
}>()

/** Beyond these the head's data is noise. */
const RELIABLE_HZ = [100, 18000] as const

function tracesOf(
  name: string,
  plant: Plant | null,
  dashed: boolean,
): Record<'shadowing' | 'condition', Trace[]> {
  const shown = plant ? [{ ...shownPlant(name, plant, null, names), reliable: RELIABLE_HZ }] : []
  return {
    shadowing: shadowingTraces(shown).map((trace) => ({
      ...trace,
      dashed,
      label: `${trace.label}${dashed ? ', direct' : ''}`,
    })),
    condition: conditionTraces(shown).map((trace) => ({ ...trace, dashed })),
  }
}

const ofWhole = computed(() => tracesOf('With reflections', whole, false))
const ofDirect = computed(() => tracesOf('Direct sound', direct, enclosed))
/** Twice the curves of more than a pair would hide each other, so the direct sound then gives way. */
const shadowing = computed(() => [
  ...ofWhole.value.shadowing,
  ...(whole && names.length > 2 ? [] : ofDirect.value.shadowing),
])
</script>

<template>
  <FrequencyPlot
    title="Head shadowing"
    :traces="shadowing"
    :y="{ label: 'Far ear re near ear' }"
    :smoothing="6"
    simulated
    :empty
  />
  <FrequencyPlot
    title="Condition number"
    :traces="[...ofWhole.condition, ...ofDirect.condition]"
    :y="{ label: 'σ₁ / σ₂', unit: 'ratio', log: true, min: 1 }"
    :smoothing="6"
    simulated
    :empty
  />
</template>
