import type { AudioApi } from '#shared/audio-device'
import { bankResponses } from '#shared/playback/bank-responses'
import { requireLiveTaps } from '#shared/playback/limits'
import type { LoadedDesign } from '#shared/scoring/loaded-design'
import { stereo } from '#shared/playback/routing'
import type { Clip } from '#shared/playback/sources'
import type { Motion } from '#shared/playback/steering'
import type { TrackerStatus } from '#shared/tracker/receiver'
import type { Track } from '#shared/tracker/track'
import { Refusal } from '#shared/refusal'
import type { TrackerSetup } from '#shared/rig/tracker'
import { lengthOf, loudspeakerCount } from '#shared/signal/paths'
import { resamplePaths } from '#shared/signal/resample'
import { startAudioProcess } from '../../audio/audio-process'
import type { RtAudioConnection } from '../../audio/connection'
import type { Jobs } from '../../audio/protocol'
import { startPlayer } from './player'
import { watchTracker } from './tracker'

const USUAL_RATE_HZ = 48000
/** With no meters to feed, reports can be rare. Each one wakes two processes, which costs more than a block of sound. */
const REPORT_SECONDS = 0.2

export interface Installation {
  readonly design: LoadedDesign
  /** Without a rate, that of the filters is used if the device offers it. */
  readonly device: Omit<RtAudioConnection, 'kind' | 'sampleRateHz'> & { readonly sampleRateHz?: number }
  /** One output for each of the filters' loudspeakers. */
  readonly outputs: readonly number[]
  readonly source: { readonly clip: Clip } | { readonly inputs: readonly number[] }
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

async function rateFor(api: AudioApi, name: string, wantedHz: number): Promise<number> {
  let offered: readonly number[] = []
  await startAudioProcess('list', { api }, (devices) => {
    offered =
      devices?.find((device) => device.name === name && device.outputChannels > 0)?.sampleRatesHz ?? []
  }).done
  // A device that is not there is refused when the stream opens, with the names of those that are.
  return [wantedHz, USUAL_RATE_HZ].find((rate) => offered.includes(rate)) ?? offered.at(-1) ?? wantedHz
}

function chainFor(
  { design: { bank, ...design }, tracker, track, volumeDb, ceilingDb }: Installation,
  sampleRateHz: number,
): Pick<Jobs['play']['request'], 'settings' | 'tracking'> {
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

/** Plays with no window and with the filters as they are, until `signal` aborts or the device or tracker fails. */
export async function playInstallation(
  installation: Installation,
  signal: AbortSignal,
  report: (status: InstallationStatus) => void,
): Promise<void> {
  const { design, device, outputs, source, tracker, bufferMs } = installation
  const loudspeakers = loudspeakerCount(design.filters)
  if (outputs.length !== loudspeakers) {
    throw new Refusal(
      `The filters drive ${loudspeakers} loudspeakers, so they need as many outputs; found ${outputs.length}.`,
    )
  }
  const sampleRateHz =
    device.sampleRateHz ?? (await rateFor(device.api, device.outputDevice, design.filters.sampleRateHz))
  const job: Jobs['play']['request'] = {
    connection: { ...device, kind: 'rtaudio', sampleRateHz },
    outputs,
    inputs: 'inputs' in source ? [...new Set(source.inputs)] : [],
    source: 'clip' in source ? { kind: 'clip', clip: source.clip, startSeconds: 0 } : { kind: 'input' },
    bufferSeconds: bufferMs / 1000,
    reportSeconds: REPORT_SECONDS,
    ...chainFor(installation, sampleRateHz),
  }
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
    await startPlayer(job, (reading) => report({ ...reading, sampleRateHz, tracker: trackerStatus }), stop)
      .done
  } catch (error) {
    // Ctrl-C reaches the audio process too, whose complaint is then beside the point.
    if (!signal.aborted) throw error
  } finally {
    ended.abort()
    await watching
  }
}
