import { defineStore } from 'pinia'
import { computed, onScopeDispose, shallowReactive, watch } from 'vue'
import { z } from 'zod'
import type { Pose } from '#shared/geometry'
import { type TrackerSetup, trackerSetupSchema } from '#shared/rig/tracker'
import { doubtAbout } from '#shared/tracker/remarks'
import { edit } from '../lab/edit'
import { useAction } from '../lab/use-action'
import { useRemembered } from '../ui/use-remembered'
import { useCamera } from './camera'
import { useRig } from './rig'

interface Need {
  isNeeded(): boolean
  /** A bank that was measured with the tracker has a calibration of its own. */
  bankId?(): string | undefined
}

/** The rig's head tracker, the camera included. The lab listens to it only while some screen needs it. */
export const useTracker = defineStore('tracker', () => {
  const rig = useRig()
  const camera = useCamera()
  // Opening the port to the network is this computer's choice, and not that of a rig that somebody has sent.
  const here = useRemembered('tracker', z.object({ openToNetwork: z.boolean().default(false) }))
  const setup = computed(() => {
    const stored = rig.setup.tracker ?? trackerSetupSchema.parse({})
    return { ...stored, input: { ...stored.input, ...here.value } }
  })
  const isCamera = computed(() => setup.value.input.protocol === 'camera')

  const needs = shallowReactive(new Set<Need>())
  const listening = useAction('tracker.listen')
  const request = computed(() => {
    const need = [...needs].findLast(({ isNeeded }) => isNeeded())
    return need && { input: setup.value.input, bankId: need.bankId?.() }
  })
  const listenAgain = (): void => (request.value ? void listening.run(request.value) : listening.reset())
  watch(() => JSON.stringify(request.value), listenAgain)
  watch(() => request.value?.input.protocol, camera.stop)

  /** Has the lab listen, for as long as the calling component or store lives. The newest need counts. */
  function listenWhile(isNeeded: Need['isNeeded'], bankId?: Need['bankId']): void {
    const need = { isNeeded, bankId }
    needs.add(need)
    onScopeDispose(() => needs.delete(need))
  }

  function change(changed: Partial<TrackerSetup>): void {
    const { input: chosen, ...rest } = { ...setup.value, ...changed }
    here.value.openToNetwork = chosen.openToNetwork
    const next = { ...rest, input: { ...chosen, openToNetwork: false } }
    // One protocol's axes and origin mean nothing in another.
    const isOtherProtocol = next.input.protocol !== setup.value.input.protocol
    void edit('setup.update', { tracker: isOtherProtocol ? { ...next, calibration: null } : next })
  }

  const recentre = (): void => void (request.value && edit('tracker.recentre', {}))
  const isTracking = computed(() => listening.report?.state === 'tracking')
  // A camera's own origin is its lens, so the face that it sees first stands in until there is a better one.
  watch(
    () => isCamera.value && isTracking.value && !setup.value.calibration,
    (lacksOrigin) => lacksOrigin && recentre(),
  )

  /** Why the head may not be followed, if there is a reason. `poses` are those of a bank. */
  function doubt(poses?: readonly Pose[]): string | undefined {
    if (isCamera.value && !camera.isReady)
      return camera.isOn ? 'The camera is starting.' : 'The camera is off.'
    return listening.report ? doubtAbout(listening.report, poses) : 'The tracker is not being listened to.'
  }

  return {
    setup,
    isCamera,
    isTracking,
    /** Null unless the tracker is being listened to. */
    status: computed(() => listening.report),
    error: computed(() => listening.error ?? (isCamera.value ? camera.error : null)),
    doubt,
    listenWhile,
    listenAgain,
    change,
    recentre,
  }
})
