import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { NOMINAL_POSE, type Pose } from '#shared/geometry'
import type { Motion } from '#shared/playback/steering'
import { isBank } from '#shared/rig/design-kinds'
import type { Track } from '#shared/tracker/track'
import type { DesignRecord } from '#shared/rig/records'
import { useRig } from '../../../stores/rig'
import { useTracker } from '../../../stores/tracker'
import { useFilterChoice } from '../filter-choice'
import { usePlayer } from '../player'

/** The bank that follows the head, and where the pose comes from. */
export const useHead = defineStore('head', () => {
  const rig = useRig()
  const { player } = usePlayer()
  const choice = useFilterChoice()
  /** While the sound is on it stays through a switch to other filters, so that they can be compared with it. */
  const bank = computed<DesignRecord | null>((previous) => {
    const find = (id?: string): DesignRecord | undefined =>
      rig.designs.find((each) => each.id === id && isBank(each))
    return find(choice.id) ?? (player.busy ? find(previous?.id) : null) ?? null
  })
  const measured = computed(() => bank.value?.sources.flatMap(({ pose }) => pose ?? []) ?? [])
  const nominal = computed(() => bank.value?.sources[0].pose ?? NOMINAL_POSE)
  const kind = ref<Motion['kind']>('held')
  // A bank that was measured with the tracker is meant to follow it.
  watch(
    () => bank.value?.tracker && !bank.value.simulated,
    (isOwn) => isOwn && (kind.value = 'tracker'),
    { immediate: true },
  )
  const dragged = shallowRef<Pose | null>(null)
  const draggedPose = computed({
    get: () => dragged.value ?? nominal.value,
    set: (pose) => (dragged.value = pose),
  })
  const track = shallowRef<{ readonly name: string; readonly rows: Track } | null>(null)

  const motion = computed<Motion>(() => {
    if (kind.value === 'tracker') return { kind: 'tracker' }
    if (kind.value === 'track' && track.value) return { kind: 'track', track: track.value.rows }
    return { kind: 'held', pose: kind.value === 'held' ? draggedPose.value : nominal.value }
  })

  const tracker = useTracker()
  tracker.listenWhile(
    () => bank.value !== null && kind.value === 'tracker',
    () => bank.value?.id,
  )

  /** Where the head is, as far as the page knows without the player. */
  const pose = computed(() => {
    const { value } = motion
    if (value.kind !== 'tracker') return value.kind === 'held' ? value.pose : value.track[0].pose
    return tracker.status?.state === 'tracking' ? tracker.status.pose : nominal.value
  })

  return {
    bank,
    measured,
    kind,
    draggedPose,
    track,
    motion,
    pose,
  }
})
