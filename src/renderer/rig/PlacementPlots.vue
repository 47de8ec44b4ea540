<script setup lang="ts">
import { computed } from 'vue'
import type { Plant } from '#shared/signal/paths'
import { conditionTraces, shadowingTraces, shownPlant } from '../plots/plant-traces'
import FrequencyPlot from '../plots/FrequencyPlot.vue'
import type { Trace } from '../plots/trace'

/** The plant of the direct sound is dashed wherever there are reflections to compare it with. */
const { direct, whole, enclosed } = defineProps<{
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
  const shown = plant ? [{ ...shownPlant(name, plant, null), reliable: RELIABLE_HZ }] : []
  return {
    shadowing: shadowingTraces(shown).map((trace, side) => ({
      ...trace,
      dashed,
      label: `${['Left', 'Right'][side]}${dashed ? ', direct' : ''}`,
    })),
    condition: conditionTraces(shown).map((trace) => ({ ...trace, dashed })),
  }
}

const ofWhole = computed(() => tracesOf('With reflections', whole, false))
const ofDirect = computed(() => tracesOf('Direct sound', direct, enclosed))
</script>

<template>
  <FrequencyPlot
    title="Head shadowing"
    :traces="[...ofWhole.shadowing, ...ofDirect.shadowing]"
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
