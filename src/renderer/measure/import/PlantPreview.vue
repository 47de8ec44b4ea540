<script setup lang="ts">
import { computed } from 'vue'
import { firstArrivalSample } from '#shared/signal/gate'
import { lengthOf, type Plant } from '#shared/signal/paths'
import FrequencyPlot from '../../plots/FrequencyPlot.vue'
import LinePlot from '../../plots/LinePlot.vue'
import { AMPLITUDE_AXIS, impulseTraces, levelTraces, TIME_AXIS } from '../../plots/path-traces'
import { useRig } from '../../stores/rig'

const { plant } = defineProps<{ plant: Plant }>()

/** Close enough round the first arrival to see the far ears come later. */
const [BEFORE_MS, AFTER_MS] = [1, 5]

const rig = useRig()
const names = computed(() => rig.loudspeakers.map(({ name }) => name))
const impulses = computed(() => impulseTraces(plant, 'H', names.value))
const levels = computed(() => levelTraces(plant, 'H', names.value))
const timeAxis = computed(() => {
  const [arrivalMs, lengthMs] = [firstArrivalSample(plant), lengthOf(plant)].map(
    (samples) => (1000 * samples) / plant.sampleRateHz,
  )
  return {
    ...TIME_AXIS,
    min: Math.max(0, arrivalMs - BEFORE_MS),
    max: Math.min(lengthMs, arrivalMs + AFTER_MS),
  }
})
</script>

<template>
  <div class="plot-grid">
    <LinePlot
      title="Impulse responses"
      :traces="impulses"
      :x="timeAxis"
      :y="AMPLITUDE_AXIS"
      :simulated="false"
    />
    <FrequencyPlot title="Magnitude" :traces="levels" :simulated="false" />
  </div>
</template>
