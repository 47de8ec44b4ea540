import { computed, type ComputedRef, onScopeDispose, shallowRef } from 'vue'
import { samePose } from '#shared/geometry'
import { useRemote } from '../../lab/use-remote'
import { seatedFigure } from '../../parts/seated-figures'
import type { Figure } from '../../ui/FigureStrip.vue'
import { useFilterChoice } from './filter-choice'
import { useHead } from './head/use-head'
import { usePlayback } from './playback-store'

/** A tracked head never rests, and scoring every pose would take a core from the player. */
const POSE_INTERVAL_MS = 700

/** What the listener gets from the chosen filters: over the seat, or with a bank at the pose where the head is. */
export function useSeatedFigure(): ComputedRef<Figure[]> {
  const [playback, choice, head] = [usePlayback(), useFilterChoice(), useHead()]
  const pose = shallowRef(playback.pose)
  const timer = setInterval(() => {
    if (!samePose(pose.value, playback.pose)) pose.value = playback.pose
  }, POSE_INTERVAL_MS)
  onScopeDispose(() => clearInterval(timer))

  const designId = computed(() => (choice.filters.kind === 'design' ? choice.filters.id : null))
  const overSeat = useRemote('verify.seated', () =>
    designId.value && !head.bank ? { designId: designId.value } : null,
  )
  const atPose = useRemote('verify.seated', () =>
    designId.value && head.bank ? { designId: designId.value, restingAt: pose.value } : null,
  )
  return computed(() => {
    if (choice.filters.kind === 'bypass') return []
    if (choice.filters.kind === 'draft') return [seatedFigure(choice.draft?.seated)]
    if (!head.bank) return [seatedFigure(overSeat.current)]
    const help =
      'Effective separation for the listener at this very pose, by the model. Whatever a bank does not follow counts against it.'
    return [{ ...seatedFigure(atPose.value), label: 'At this pose', note: 'a model of the listener', help }]
  })
}
