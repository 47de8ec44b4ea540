<script setup lang="ts">
import { computed } from 'vue'
import { counted } from '#shared/counted'
import FrequencyPlot from '../../plots/FrequencyPlot.vue'
import type { Trace } from '../../plots/trace'
import { useNavigation } from '../../stores/navigation'
import { useRig } from '../../stores/rig'
import { useImport } from './use-import'

const rig = useRig()
const navigation = useNavigation()
const draft = useImport()

const curve = computed(() => rig.rig.curves.find(({ id }) => id === draft.curveId))
const traces = computed<Trace[]>(() => {
  if (!curve.value) return []
  const { name, points } = curve.value
  return [{ label: name, colour: 'accent', x: points.map(([hz]) => hz), y: points.map(([, db]) => db) }]
})
</script>

<template>
  <MessageBox v-if="draft.added > 0" severity="good" role="status">
    Imported {{ counted(draft.added, 'position') }}.
    <template #actions>
      <AppButton @click="navigation.go('inspect')">Inspect them</AppButton>
      <AppButton variant="primary" @click="navigation.go('filters')">Design filters</AppButton>
    </template>
  </MessageBox>
  <FileDrop
    class="grow"
    label="Drop measurements or curves here, or choose them"
    multiple
    :disabled="draft.reading.busy"
    @files="draft.drop"
  >
    WAV, FLAC, AIFF, CAF, REW text, SOFA, MAT, FRD, CSV or a microphone calibration
  </FileDrop>
  <div v-if="curve" class="plot-grid">
    <FrequencyPlot class="wide" :title="curve.name" :traces :smoothing="0" :simulated="false" />
  </div>
</template>
