import { setTimeout as sleep } from 'node:timers/promises'
import type { TrackerStatus } from '#shared/tracker/receiver'
import type { TrackedPose } from '#shared/tracker/follower'
import { Refusal } from '#shared/refusal'
import type { TrackerCalibration, TrackerInput, TrackerReading } from '#shared/rig/tracker'
import { listenToTracker, type TrackerListener } from '../../tracker/listener'

/** This is often enough for a head on the screen to move smoothly. */
const REPORT_SECONDS = 0.04

interface Watcher {
  readonly signal: AbortSignal
  readonly report: (status: TrackerStatus) => void
  readonly reportSeconds?: number
  /** Gets the new origin after a recentre, so that it can be stored. */
  readonly onRecentre?: (origin: TrackerReading) => void
}

type Follow = (packet: TrackedPose) => void

const followers = new Set<Follow>()
/** The newest is last, and is the one that counts. */
const listeners: TrackerListener[] = []
/** A listener that has been cancelled settles this once its port is free for the next. */
let closed: Promise<unknown> = Promise.resolve()

/** Hears of each good packet of whichever tracker is being listened to. Answers with the function that ends that. */
export function onTrackerPacket(follow: Follow): () => void {
  followers.add(follow)
  return () => followers.delete(follow)
}

/** The state and present pose of whichever tracker is being listened to, the camera included. Null if there is none. */
export function trackerStatus(): TrackerStatus | null {
  return listeners.at(-1)?.status() ?? null
}

/** Makes the head's present pose the origin. */
export function recentreTracker(): void {
  const listener = listeners.at(-1)
  if (!listener) throw new Refusal('No tracker is being listened to.')
  listener.recentre()
}

export function feedCameraReading(reading: TrackerReading, isShared: boolean): void {
  listeners.at(-1)?.feed(reading, isShared)
}

/** Listens until `signal` aborts, whether or not anything plays. The first report says that the port is open. */
export async function watchTracker(
  input: TrackerInput,
  calibration: () => TrackerCalibration | null,
  { signal, report, reportSeconds = REPORT_SECONDS, onRecentre = () => undefined }: Watcher,
): Promise<void> {
  const watching = closed.then(async () => {
    const listener = await listenToTracker(input, {
      calibration,
      onRecentre,
      onPose: (tracked) => followers.forEach((follow) => follow(tracked)),
    })
    listeners.push(listener)
    while (!signal.aborted) {
      report(listener.status())
      await sleep(1000 * reportSeconds, null, { signal }).catch(() => undefined)
    }
    listeners.splice(listeners.indexOf(listener), 1)
    await listener.close()
  })
  signal.addEventListener('abort', () => (closed = watching.catch(() => undefined)))
  await watching
}
