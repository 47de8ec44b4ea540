import { setTimeout as sleep } from 'node:timers/promises'
import { bankResponses } from '#shared/playback/bank-responses'
import { requireLiveTaps } from '#shared/playback/limits'
import type { LoadedDesign } from '#shared/scoring/loaded-design'
import { stereo } from '#shared/playback/routing'
import type { Motion } from '#shared/playback/steering'
import type { TrackerStatus } from '#shared/tracker/receiver'
import type { Track } from '#shared/tracker/track'
import { Refusal } from '#shared/refusal'
import { remembered } from '#shared/remembered'
import type { TrackerSetup } from '#shared/rig/tracker'
import { lengthOf, loudspeakerCount } from '#shared/signal/paths'
import { resamplePaths } from '#shared/signal/resample'
import type { Connection, RtAudioConnection, SimulatedConnection } from '../../audio/connection'
import type { Jobs } from '../../audio/protocol'
import { type ComputerOutput, computerOutput } from './computer-output'
import { playbackRate, type PlayerJob, type PlayerSource, startPlayer } from './player'
import { FileRefusal, type SoundStream } from './sound-stream'
import { watchTracker } from './tracker'

/** With no meters to feed, reports can be rare. Each one wakes two processes, which costs more than a block of sound. */
const REPORT_SECONDS = 0.2
/** Each try starts processes, so a long wait tries less often. */
const RETRY_SECONDS = [0.5, 1, 1, 2, 2, 3]

export interface Installation {
  readonly design: LoadedDesign
  /** `playbackRate` says what becomes of the rate. */
  readonly device:
    | SimulatedConnection
    | (Omit<RtAudioConnection, 'kind' | 'sampleRateHz'> & { readonly sampleRateHz?: number })
  /** One output for each of the filters' loudspeakers. */
  readonly outputs: readonly number[]
  readonly source:
    | { readonly sound: SoundStream }
    | { readonly inputs: readonly number[] }
    | { readonly programs: { readonly makeDefault: boolean } }
  /** A bank with neither of these stays at the nominal pose. */
  readonly tracker?: TrackerSetup
  readonly track?: Track
  readonly volumeDb: number
  readonly ceilingDb: number
  readonly bufferMs: number
}

export type InstallationStatus = Jobs['play']['report'] & {
  readonly sampleRateHz: number
  readonly tracker: TrackerStatus | null
}

function chainFor(
  { design: { bank, ...design }, tracker, track, volumeDb, ceilingDb }: Installation,
  sampleRateHz: number,
): Pick<PlayerJob, 'settings' | 'tracking'> {
  const plain = { head: stereo(sampleRateHz), volumeDb, ceilingDb }
  if (!bank) {
    const filters = resamplePaths(design.filters, sampleRateHz)
    requireLiveTaps(lengthOf(filters))
    return { settings: { ...plain, filters } }
  }
  const { grid } = bank
  const unrecorded: Motion = tracker ? { kind: 'tracker' } : { kind: 'held', pose: grid.nominal }
  return {
    settings: { ...plain, filters: 'grid' },
    tracking: {
      grid,
      gain: 1,
      motion: track ? { kind: 'track', track } : unrecorded,
      following: tracker?.following,
      responses: { filters: bankResponses(bank, { sampleRateHz }).responses },
    },
  }
}

/** Plays until `signal` aborts or the device or tracker fails. */
async function playOnce(
  job: PlayerJob,
  tracker: TrackerSetup | undefined,
  signal: AbortSignal,
  report: (reading: Jobs['play']['report'], tracker: TrackerStatus | null) => void,
): Promise<void> {
  const ended = new AbortController()
  const stop = AbortSignal.any([signal, ended.signal])
  let trackerStatus: TrackerStatus | null = null
  let watching: Promise<void> | undefined
  // The port is opened first, so that nothing sounds if it is taken.
  if (tracker) {
    await new Promise<void>((onOpen, onFailure) => {
      const keep = (status: TrackerStatus): void => {
        trackerStatus = status
        onOpen()
      }
      watching = watchTracker(tracker.input, () => tracker.calibration, {
        signal: stop,
        report: keep,
        reportSeconds: REPORT_SECONDS,
      })
      watching.then(onOpen, onFailure)
    })
  }
  try {
    if (stop.aborted) return
    await startPlayer(job, (reading) => report(reading, trackerStatus), stop).done
  } finally {
    ended.abort()
    await watching
  }
}

/** The counts go on through every break. */
function continued(status: InstallationStatus, before?: InstallationStatus): InstallationStatus {
  const counts = ['playedSeconds', 'underruns', 'dropouts', 'sourceGaps'] as const
  return { ...status, ...Object.fromEntries(counts.map((key) => [key, status[key] + (before?.[key] ?? 0)])) }
}

interface Supervision {
  readonly signal: AbortSignal
  readonly report: (status: InstallationStatus) => void
  /** With this, a device, server or tracker's port that has gone is waited for. It hears why, at each try. */
  readonly onWaiting?: (reason: string) => void
}

/** Plays with no window and with the filters as they are, until `signal` aborts or something fails for good. */
export async function playInstallation(
  installation: Installation,
  { signal, report, onWaiting }: Supervision,
): Promise<void> {
  const { design, device, outputs, source, bufferMs } = installation
  let { tracker } = installation
  const loudspeakers = loudspeakerCount(design.filters)
  if (outputs.length !== loudspeakers) {
    throw new Refusal(
      `The filters drive ${loudspeakers} loudspeakers, so they need as many outputs; found ${outputs.length}.`,
    )
  }
  if (new Set(outputs).size < outputs.length)
    throw new Refusal(`The output channels must differ; found ${outputs}.`)
  const inputs = 'inputs' in source ? [...new Set(source.inputs)] : []
  const chainAt = remembered((sampleRateHz: number) => chainFor(installation, sampleRateHz))
  let computer: ComputerOutput | undefined
  let last: InstallationStatus | undefined
  let failures = 0

  async function sourceFor(connection: Connection): Promise<PlayerSource> {
    if ('inputs' in source) return { kind: 'input' }
    if ('sound' in source) return { kind: 'file', ...source, startSeconds: last?.positionSeconds ?? 0 }
    computer ??= computerOutput(source.programs.makeDefault)
    return computer.open(connection, signal)
  }

  async function attempt(): Promise<void> {
    const connection: Connection =
      'kind' in device
        ? device
        : {
            ...device,
            kind: 'rtaudio',
            sampleRateHz: await playbackRate(device, design.filters.sampleRateHz),
          }
    const { sampleRateHz } = connection
    const before = last
    const job: PlayerJob = {
      connection,
      outputs,
      inputs,
      bufferSeconds: bufferMs / 1000,
      reportSeconds: REPORT_SECONDS,
      resumes: before || failures > 0 ? { identity: before?.identity } : undefined,
      ...chainAt(sampleRateHz),
      source: await sourceFor(connection),
    }
    await playOnce(job, tracker, signal, (reading, reception) => {
      failures = 0
      // A recentre outlasts a device that goes and comes back.
      if (tracker && reception) tracker = { ...tracker, calibration: reception.calibration }
      report((last = continued({ ...reading, sampleRateHz, tracker: reception }, before)))
    })
  }

  try {
    while (!signal.aborted) {
      try {
        await attempt()
      } catch (error) {
        // Ctrl-C reaches the audio process too, whose complaint is then beside the point.
        if (signal.aborted) return
        if (!onWaiting || !(error instanceof Refusal) || error instanceof FileRefusal) throw error
        onWaiting(error.message)
        const seconds = RETRY_SECONDS[Math.min(failures++, RETRY_SECONDS.length - 1)]
        await sleep(1000 * seconds, null, { signal }).catch(() => undefined)
      }
    }
  } finally {
    await computer?.close()
  }
}
