import { setTimeout as sleep } from 'node:timers/promises'
import type { TrackerStatus } from '#shared/tracker/receiver'
import type { SteeringUpdate } from '#shared/playback/steering'
import type { TrackerCalibration, TrackerInput } from '#shared/rig/tracker'
import { listenToTracker } from '../../tracker/listener'

/** This is often enough for a head on the screen to move smoothly. */
const REPORT_SECONDS = 0.04

interface Watcher {
  readonly signal: AbortSignal
  readonly report: (status: TrackerStatus) => void
  readonly reportSeconds?: number
}

type Follow = (packet: SteeringUpdate['packet']) => void

const followers = new Set<Follow>()
/** A listener that has been cancelled settles this once its port is free for the next. */
let closed: Promise<unknown> = Promise.resolve()

/** Hears of each good packet of whichever tracker is being listened to. Answers with the function that ends that. */
export function onTrackerPacket(follow: Follow): () => void {
  followers.add(follow)
  return () => followers.delete(follow)
}

/** Listens until `signal` aborts, whether or not anything plays. The first report says that the port is open. */
export async function watchTracker(
  input: TrackerInput,
  calibration: () => TrackerCalibration | null,
  { signal, report, reportSeconds = REPORT_SECONDS }: Watcher,
): Promise<void> {
  const watching = closed.then(async () => {
    const listener = await listenToTracker(input, calibration, (pose, timeSeconds) => {
      for (const follow of followers) follow({ pose, timeSeconds })
    })
    while (!signal.aborted) {
      report(listener.status())
      await sleep(1000 * reportSeconds, null, { signal }).catch(() => undefined)
    }
    await listener.close()
  })
  signal.addEventListener('abort', () => (closed = watching.catch(() => undefined)))
  await watching
}
