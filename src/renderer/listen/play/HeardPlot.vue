<script setup lang="ts">
import { useIntervalFn } from '@vueuse/core'
import { computed, ref, shallowRef, watch } from 'vue'
import { poseGapM, samePose } from '#shared/geometry'
import { capitalised } from '#shared/measurement/findings'
import { EVIDENCE_LABELS, evidenceOf, type ListedTake } from '#shared/rig/queries'
import { useRemote } from '../../lab/use-remote'
import { seatedFigure } from '../../parts/seated-figures'
import FrequencyPlot from '../../plots/FrequencyPlot.vue'
import { naturalTrace, predictedTraces, SEPARATION_AXIS } from '../../plots/system-traces'
import { useRig } from '../../stores/rig'
import type { Figure } from '../../ui/FigureStrip.vue'
import { formatDb } from '../../ui/format'
import { useFilterChoice } from './filter-choice'
import { useHead } from './head/use-head'
import { usePlayback } from './playback-store'
import { useRoute } from './route'

/** A tracked head never rests, and scoring every pose would take a core from the player. */
const POSE_INTERVAL_MS = 700

/** The separation that the chosen filters should give at the measured position where the listener is. */
const rig = useRig()
const playback = usePlayback()
const choice = useFilterChoice()
const route = useRoute()
const head = useHead()

const wanted = computed(() => {
  if (!head.bank) return route.outputKind === 'headphones' ? playback.previewed : playback.places.at(0)
  const gapTo = ({ pose }: ListedTake): number => poseGapM(pose, playback.pose)
  return playback.places.toSorted((a, b) => gapTo(a) - gapTo(b)).at(0)
})
const remote = useRemote('playback.predict', () => {
  const takeId = wanted.value?.take.id
  return takeId ? { systemId: rig.systemId, choice: choice.filters, takeId, band: choice.basis?.band } : null
})

// An answer for other filters is hidden. One for a position that the head has left stays, under that position's name.
const isOutdated = ref(true)
watch([() => choice.filters, () => rig.systemId], () => (isOutdated.value = true), { flush: 'sync' })
watch([isOutdated, () => remote.busy], () => (isOutdated.value &&= remote.busy), { flush: 'post' })
const answered = computed(() =>
  isOutdated.value ? undefined : playback.places.find(({ take }) => take.id === remote.value?.takeId),
)
const place = computed(() => answered.value ?? wanted.value)
const prediction = computed(() => (answered.value ? remote.value : null))
const basis = computed(() =>
  choice.basis && place.value
    ? EVIDENCE_LABELS[evidenceOf(choice.basis.sources, place.value.take)]
    : 'with no filters',
)

const input = computed(() => {
  const { at, azimuthDeg } = playback.aim
  return at === 'right' || (at === 'placed' && azimuthDeg < 0) ? 'right' : 'left'
})
const traces = computed(() => {
  if (!prediction.value) return []
  const { curves } = prediction.value
  const predicted = choice.basis ? predictedTraces(curves, input.value, choice.basis.band) : []
  return [
    ...predicted.map((trace) => ({ ...trace, label: capitalised(basis.value) })),
    naturalTrace(curves, input.value),
  ]
})

const sampledPose = shallowRef(playback.pose)
useIntervalFn(() => {
  if (!samePose(sampledPose.value, playback.pose)) sampledPose.value = playback.pose
}, POSE_INTERVAL_MS)

const chosenDesign = computed(() =>
  choice.filters.kind === 'design' ? { designId: choice.filters.id } : null,
)
const overSeat = useRemote('verify.seated', () => (head.bank ? null : chosenDesign.value))
const atPose = useRemote('verify.seated', () =>
  head.bank && chosenDesign.value ? { ...chosenDesign.value, restingAt: sampledPose.value } : null,
)

/** What the listener gets: over the seat, or with a bank at the pose where the head is. */
function listenersFigure(): Figure {
  if (choice.filters.kind === 'draft') return seatedFigure(choice.draft?.seated)
  if (!head.bank) return seatedFigure(overSeat.current)
  const help =
    'Effective separation for the listener at this very pose, by the model. Whatever a bank does not follow counts against it.'
  return { ...seatedFigure(atPose.value), label: 'At this pose', note: 'a model of the listener', help }
}

const figures = computed((): Figure[] => {
  const indices = prediction.value?.indices
  const isElsewhere = head.bank && place.value && !samePose(place.value.pose, playback.pose)
  const measuredHead = {
    label: 'Measured head',
    value: formatDb(indices?.effectiveDb),
    note: !place.value ? 'nothing to predict from' : isElsewhere ? 'at the nearest position' : basis.value,
    help: `Effective separation at “${place.value?.position.name ?? 'the nominal position'}”, ${basis.value}. The weakest band has ${formatDb(indices?.weakestBandDb)} there, and β is ${formatDb(indices?.separationDb)}.`,
  }
  return choice.filters.kind === 'bypass' ? [measuredHead] : [listenersFigure(), measuredHead]
})
defineExpose({ figures })
</script>

<template>
  <FrequencyPlot
    :title="place ? `Separation, ${input} input: ${place.position.name}` : 'Separation'"
    :traces
    :y="SEPARATION_AXIS"
    :smoothing="6"
    :simulated="rig.simulatedData"
    :empty="
      remote.error ?? (place ? 'Loading…' : 'This session has no take of these loudspeakers to predict from.')
    "
  />
</template>
