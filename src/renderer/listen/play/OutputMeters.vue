<script setup lang="ts">
import { computed } from 'vue'
import { useRig } from '../../stores/rig'
import LevelMeter from '../../ui/LevelMeter.vue'
import { useHead } from './head/use-head'
import { usePlayback } from './playback-store'
import { useRoute } from './route'

const rig = useRig()
const playback = usePlayback()
const route = useRoute()
const head = useHead()

const meters = computed(() => {
  const { status } = playback
  const onLoudspeakers = route.outputKind === 'loudspeakers'
  const names =
    onLoudspeakers && rig.loudspeakers.length > 2
      ? rig.loudspeakers.map(({ name }) => name)
      : ['Left', 'Right']
  const hasEars = onLoudspeakers && rig.simulated && head.bank && route.sourceKind !== 'input'
  return [
    ...names.map((label, output) => ({ label, peakDb: status?.peakDb[output] })),
    ...(hasEars ? ['Left ear', 'Right ear'] : []).map((label, ear) => ({
      label,
      peakDb: status?.inputPeakDb[ear],
    })),
  ]
})
</script>

<template>
  <div class="card padded fixed meters">
    <LevelMeter v-for="(meter, index) in meters" :key="index" v-bind="meter" />
  </div>
</template>

<style scoped>
.meters {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 4px 20px;
}

.meters > .meter {
  grid-template-columns: 96px 1fr 64px;
}
</style>
