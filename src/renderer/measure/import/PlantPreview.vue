<script setup lang="ts">
import { computed } from 'vue'
import { firstArrivalSample } from '#shared/signal/gate'
import { lengthOf, type Plant } from '#shared/signal/paths'
import PathPlots from '../../plots/PathPlots.vue'
import { useRig } from '../../stores/rig'

const { plant } = defineProps<{ plant: Plant }>()

/** Close enough round the first arrival to see the far ears come later. */
const [BEFORE_MS, AFTER_MS] = [1, 5]

const rig = useRig()
const names = computed(() => rig.loudspeakers.map(({ name }) => name))
const timeRange = computed(() => {
  const [arrivalMs, lengthMs] = [firstArrivalSample(plant), lengthOf(plant)].map(
    (samples) => (1000 * samples) / plant.sampleRateHz,
  )
  return { min: Math.max(0, arrivalMs - BEFORE_MS), max: Math.min(lengthMs, arrivalMs + AFTER_MS) }
})
</script>

<template>
  <div class="plot-grid">
    <PathPlots :set="plant" :names :time-range :simulated="false" />
  </div>
</template>
