<script setup lang="ts">
import { computed } from 'vue'
import { evaluationSize } from '#shared/evaluation/indices'
import { virtualSystem } from '#shared/evaluation/virtual-system'
import { EVIDENCE_LABELS, evidenceOf } from '#shared/rig/queries'
import { spectraOf } from '#shared/signal/path-spectra'
import { lengthOf } from '#shared/signal/paths'
import { resamplePaths } from '#shared/signal/resample'
import { useRemote } from '../../lab/use-remote'
import FrequencyPlot from '../../plots/FrequencyPlot.vue'
import { naturalTrace, predictedTraces, SEPARATION_AXIS } from '../../plots/system-traces'
import { useRig } from '../../stores/rig'
import { usePlayback } from './playback-store'

/** The separation that the chosen filters should give where the listener is. */
const rig = useRig()
const { choice, route, aim } = usePlayback()

const place = computed(() => (route.outputKind === 'headphones' ? rig.shown : rig.measured.at(0)))
const plant = useRemote('takes.plant', () => (place.value ? { id: place.value.take.id } : null))
const stored = useRemote('designs.filters', () =>
  choice.filters.kind === 'design' ? { id: choice.id } : null,
)

const system = computed(() => {
  if (!plant.value) return null
  const { sampleRateHz } = plant.value
  const chosen = choice.filters.kind === 'draft' ? choice.filters.filters : stored.value
  const filters = chosen && resamplePaths(chosen, sampleRateHz)
  const size = evaluationSize(filters ? lengthOf(filters) : 0, lengthOf(plant.value))
  return virtualSystem(filters && spectraOf(filters, size), spectraOf(plant.value, size), sampleRateHz)
})

const input = computed(() =>
  aim.at === 'right' || (aim.at === 'placed' && aim.azimuthDeg < 0) ? 'right' : 'left',
)
const traces = computed(() => {
  const { basis } = choice
  if (!system.value || !place.value) return []
  const natural = naturalTrace(system.value, input.value)
  if (!basis) return [natural]
  const evidence = EVIDENCE_LABELS[evidenceOf(basis.sources, place.value.take)]
  const label = evidence[0].toUpperCase() + evidence.slice(1)
  return [
    ...predictedTraces(system.value, input.value, basis.band).map((trace) => ({ ...trace, label })),
    natural,
  ]
})
</script>

<template>
  <FrequencyPlot
    :title="place ? `Separation, ${input} input: ${place.position.name}` : 'Separation'"
    :traces
    :y="SEPARATION_AXIS"
    :smoothing="6"
    :simulated="rig.simulatedData"
    :empty="plant.error ?? (place ? 'Loading…' : 'Nothing is measured yet.')"
  />
</template>
