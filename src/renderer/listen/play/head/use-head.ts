import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { z } from 'zod'
import { NOMINAL_POSE, type Pose } from '#shared/geometry'
import type { Motion } from '#shared/playback/steering'
import { isBank } from '#shared/rig/design-kinds'
import type { Track } from '#shared/tracker/track'
import type { DesignRecord } from '#shared/rig/records'
import { type TrackerSetup, trackerSetupSchema } from '#shared/rig/tracker'
import { edit } from '../../../lab/edit'
import { useAction } from '../../../lab/use-action'
import { useRig } from '../../../stores/rig'
import { useRemembered } from '../../../ui/use-remembered'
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
  const nominal = computed(() => bank.value?.sources[0].pose ?? NOMINAL_POSE)
  const kind = ref<Motion['kind']>('held')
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

  // The port is open only while the user has chosen the tracker.
  // Opening it to the network is this computer's choice, and not that of a rig that somebody has sent.
  const here = useRemembered('tracker', z.object({ openToNetwork: z.boolean().default(false) }))
  const tracker = computed(() => {
    const stored = rig.setup.tracker ?? trackerSetupSchema.parse({})
    return { ...stored, input: { ...stored.input, ...here.value } }
  })
  const listening = useAction('tracker.listen')
  const input = computed(() => (bank.value && kind.value === 'tracker' ? tracker.value.input : null))
  const listenAgain = (): void =>
    input.value ? void listening.run({ input: input.value }) : listening.reset()
  watch(() => JSON.stringify(input.value), listenAgain)

  /** Where the head is, as far as the page knows without the player. */
  const pose = computed(() => {
    const { value } = motion
    if (value.kind !== 'tracker') return value.kind === 'held' ? value.pose : value.track[0].pose
    return listening.report?.state === 'tracking' ? listening.report.pose : nominal.value
  })

  function changeTracker(change: Partial<TrackerSetup>): void {
    const { input: chosen, ...rest } = { ...tracker.value, ...change }
    here.value.openToNetwork = chosen.openToNetwork
    const next = { ...rest, input: { ...chosen, openToNetwork: false } }
    // One protocol's axes and origin mean nothing in another.
    const isOtherProtocol = next.input.protocol !== tracker.value.input.protocol
    void edit('setup.update', { tracker: isOtherProtocol ? { ...next, calibration: null } : next })
  }

  return {
    bank,
    kind,
    draggedPose,
    track,
    motion,
    pose,
    tracker,
    /** Null unless the tracker is being listened to. */
    reception: computed(() => listening.report),
    trackerError: computed(() => listening.error),
    changeTracker,
    listenAgain,
  }
})
