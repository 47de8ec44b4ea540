import { computed, reactive, ref, watch } from 'vue'
import type { Prediction } from '#shared/api/playback'
import { poseGapM } from '#shared/geometry'
import { type Evidence, evidenceOf, type ListedTake } from '#shared/rig/queries'
import { useRemote } from '../../lab/use-remote'
import { useRig } from '../../stores/rig'
import { useFilterChoice } from './filter-choice'
import { useHead } from './head/use-head'
import { usePlayback } from './playback-store'
import { useRoute } from './route'

/** The separation that the chosen filters should give at the measured position where the listener is. */
export interface Expectation {
  readonly place: ListedTake | undefined
  /** Null while the answer is for another choice. */
  readonly prediction: Prediction | null
  /** Null in bypass. */
  readonly evidence: Evidence | null
  readonly error: string | null
}

export function usePrediction(): Expectation {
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
    return takeId
      ? { systemId: rig.systemId, choice: choice.filters, takeId, band: choice.basis?.band }
      : null
  })

  // An answer for other filters is hidden. One for a position that the head has left stays, under that position's name.
  const isOutdated = ref(true)
  watch([() => choice.filters, () => rig.systemId], () => (isOutdated.value = true), { flush: 'sync' })
  watch([isOutdated, () => remote.busy], () => (isOutdated.value &&= remote.busy), { flush: 'post' })
  const answered = computed(() =>
    isOutdated.value ? undefined : playback.places.find(({ take }) => take.id === remote.value?.takeId),
  )
  const place = computed(() => answered.value ?? wanted.value)

  return reactive({
    place,
    prediction: computed(() => (answered.value ? remote.value : null)),
    evidence: computed(() =>
      choice.basis && place.value ? evidenceOf(choice.basis.sources, place.value.take) : null,
    ),
    error: computed(() => remote.error),
  })
}
