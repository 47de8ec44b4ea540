<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Take } from '#shared/rig/records'
import { useRemote } from '../lab/use-remote'
import HeatMap from '../plots/HeatMap.vue'
import { SIDE_OPTIONS } from '../ui/field'

const { take } = defineProps<{ take: Take }>()

const RANGE_DB = 100

const ear = ref<'left' | 'right'>('left')
const spectrogram = useRemote('takes.spectrogram', () => ({
  id: take.id,
  channel: ear.value === 'left' || take.kind === 'reference' ? 0 : 1,
}))

const picture = computed(() => {
  if (!spectrogram.value) return { grid: null, topDb: 0 }
  const { timesSeconds: x, frequenciesHz: y, levelsDb } = spectrogram.value
  const values = Float32Array.from(
    { length: x.length * y.length },
    (_, cell) => levelsDb[cell % x.length][Math.floor(cell / x.length)],
  )
  return {
    grid: { x, y, values },
    topDb: 10 * Math.ceil(values.reduce((top, db) => Math.max(top, db), -RANGE_DB) / 10),
  }
})
</script>

<template>
  <HeatMap
    :title="`Spectrogram of the ${take.kind === 'reference' ? 'microphone' : `${ear} ear`}'s recording`"
    :grid="picture.grid"
    :x="{ label: 'Time', unit: 's' }"
    :y="{ label: 'Frequency', unit: 'Hz', log: true }"
    :colours="{ label: 'Level', unit: 'dBFS', min: picture.topDb - RANGE_DB, max: picture.topDb }"
    :empty="spectrogram.error ?? 'Working it out…'"
    :simulated="take.origin === 'simulated'"
  >
    <template v-if="take.kind !== 'reference'" #tools
      ><SegmentedControl v-model="ear" label="Ear" :options="SIDE_OPTIONS"
    /></template>
  </HeatMap>
</template>
