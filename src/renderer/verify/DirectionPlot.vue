<script setup lang="ts">
import { computed } from 'vue'
import { LOCALISATION_LIMITS, meanErrorDeg } from '#shared/scoring/localisation'
import { useRemote } from '../lab/use-remote'
import type { ScoredPosition } from '../parts/design-figures'
import LinePlot from '../plots/LinePlot.vue'
import type { Trace } from '../plots/trace'
import { useRig } from '../stores/rig'
import { useVerification } from '../stores/verification'
import type { Column } from '../ui/columns'
import { formatNumber } from '../ui/format'
import WorkState from './WorkState.vue'

/** From left to right, as they are drawn. */
const AZIMUTHS_DEG = Array.from({ length: 13 }, (_, index) => 90 - 15 * index)
/** A little wider than the angles, or the outer dots would be cut in half. */
const RANGE = { unit: '°', min: -95, max: 95 }

const rig = useRig()
const verification = useVerification()

const heard = useRemote('verify.localise', () => {
  const { subject, headId } = verification
  return subject && { ...subject, azimuthsDeg: AZIMUTHS_DEG, headId }
})

const traces = computed<Trace[]>(() => {
  const sources = heard.current?.[verification.shownIndex]
  if (!sources) return []
  const rightwards = (angle: 'intendedDeg' | 'heardDeg' | 'naturalDeg'): number[] =>
    sources.map((source) => 0 - (source[angle] ?? NaN))
  const x = rightwards('intendedDeg')
  return [
    { label: 'With the design', colour: 'accent', dots: true, x, y: rightwards('heardDeg') },
    { label: 'No filters', colour: 'series-2', dots: true, x, y: rightwards('naturalDeg') },
    { label: 'Intended', colour: 'muted', dashed: true, x, y: x },
  ]
})

function meanError({ take }: ScoredPosition, angle: 'heardDeg' | 'naturalDeg'): string {
  const sources = heard.current?.[verification.takeIds.indexOf(take.id)]
  const errorDeg = sources ? meanErrorDeg(sources, angle) : null
  return errorDeg === null ? '–' : `${formatNumber(errorDeg, 0)}°`
}

const help = 'The mean distance between intended and heard angle: with the design, and as plain stereo.'
const columns: Column<ScoredPosition>[] = [
  { heading: 'Mean error', help, value: (row) => meanError(row, 'heardDeg') },
  { heading: 'Stereo’s', help, value: (row) => meanError(row, 'naturalDeg') },
]
defineExpose({ columns })
</script>

<template>
  <LinePlot
    :title="`Modelled direction at “${verification.shown?.position.name}”`"
    :traces
    :x="{ label: 'Intended, to the right', ...RANGE }"
    :y="{ label: 'Heard, to the right', ...RANGE }"
    :empty="heard.busy ? 'Working…' : 'No directions yet.'"
  >
    <template #tools>
      <SelectField
        v-if="rig.heads.length > 1"
        v-model="verification.headId"
        label="Head"
        layout="bare"
        help="The head that renders the sources, and whose time differences the model has learnt."
        :options="rig.heads"
      />
    </template>
  </LinePlot>
  <WorkState :remote="heard" label="Listening with the binaural model" again="Work it out">
    {{ LOCALISATION_LIMITS }}
  </WorkState>
</template>
