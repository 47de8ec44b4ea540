import type { Routing } from '#shared/audio-device'
import { Refusal } from '#shared/refusal'
import { type Audio, commonRate, energyOf, peakOf } from '#shared/signal/audio'
import { gainToDb, powerToDb } from '#shared/signal/decibels'
import { startAudioProcess } from './audio-process'
import type { Connection } from './connection'
import type { Jobs, StreamRequest } from './protocol'
import { inTurn, isSounding } from './turns'

/** Lets a stimulus that was scaled to the ceiling pass in spite of rounding. */
const CEILING_TOLERANCE_DB = 1e-5

interface Take {
  readonly connection: Connection
  readonly routing: Routing
  /** One channel for each loudspeaker. */
  readonly stimulus: Audio
  /** The highest peak allowed, in dBFS. */
  readonly ceilingDb: number
  readonly signal?: AbortSignal
  /** `peakDb` holds each input's peak since the last call. */
  readonly onProgress?: (fraction: number, peakDb: readonly number[]) => void
}

function requirePlayable(
  connection: Connection,
  speakers: readonly number[],
  stimulus: Audio,
  ceilingDb: number,
): void {
  commonRate('The sound and the device', [stimulus, connection])
  if (stimulus.channels.length !== speakers.length) {
    throw new Refusal(
      `Expected a sound with one channel for each of ${speakers.length} loudspeakers; found ${stimulus.channels.length}.`,
    )
  }
  const peakDb = gainToDb(Math.max(...stimulus.channels.map(peakOf)))
  if (!Number.isFinite(peakDb)) throw new Refusal('The sound holds a non-finite value, and was not played.')
  if (!(peakDb <= Math.min(0, ceilingDb) + CEILING_TOLERANCE_DB)) {
    throw new Refusal(
      `The sound peaks at ${peakDb.toFixed(1)} dBFS, above the ceiling of ${Math.min(0, ceilingDb)} dBFS, and was not played. Lower the level or raise the ceiling.`,
    )
  }
}

function runTake(
  request: Jobs['take']['request'],
  signal: AbortSignal | undefined,
  onReport: (report: Jobs['take']['report']) => void,
): Promise<void> {
  // Ctrl-C reaches the audio process too, whose complaint is then beside the point.
  return inTurn('sound', signal, (stop) => startAudioProcess('take', request, onReport, stop).done).finally(
    () => signal?.throwIfAborted(),
  )
}

/**
 * Plays the stimulus in one unbroken stream and returns what the inputs heard. The recording starts with the
 * stimulus and runs on for the device's latency. Aborting silences the output and rejects with the signal's reason.
 */
export async function playAndRecord(take: Take): Promise<Audio> {
  const { connection, routing, stimulus, ceilingDb, signal, onProgress } = take
  requirePlayable(connection, routing.speakers, stimulus, ceilingDb)
  const request = {
    connection,
    outputs: routing.speakers,
    inputs: routing.inputs,
    stimulus: stimulus.channels.map((samples) => new Float32Array(samples)),
  }
  const pieces: (readonly Float32Array[])[] = []
  await runTake(request, signal, ({ fraction, recorded }) => {
    pieces.push(recorded)
    onProgress?.(fraction, recorded.map(peakOf).map(gainToDb))
  })
  const channels = pieces[0].map(({ length }, channel) => {
    const samples = new Float64Array(pieces.length * length)
    pieces.forEach((piece, index) => samples.set(piece[channel], index * length))
    return samples
  })
  return { sampleRateHz: connection.sampleRateHz, channels }
}

export interface SilentStream {
  readonly seconds: number
  readonly blockFrames: number
  readonly dropouts: number
  readonly inputPeaks: readonly number[]
  readonly remarks?: readonly string[]
}

/** Runs the device as for a take, but with silence on its outputs, and says how that went. */
export async function runSilentStream(
  request: StreamRequest,
  seconds: number,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<SilentStream> {
  const silence = new Float32Array(seconds * request.connection.sampleRateHz)
  const stimulus = request.outputs.map(() => silence)
  let stream: SilentStream = { seconds, blockFrames: 0, dropouts: 0, inputPeaks: [] }
  await runTake(
    { ...request, stimulus },
    signal,
    ({ fraction, recorded, blockFrames, dropouts, remarks }) => {
      const inputPeaks = recorded.map((samples, index) =>
        Math.max(peakOf(samples), stream.inputPeaks[index] ?? 0),
      )
      stream = { seconds, blockFrames, dropouts, inputPeaks, remarks }
      onProgress(fraction)
    },
  )
  return stream
}

interface Listening {
  readonly connection: Connection
  readonly inputs: readonly number[]
  /** A sound to play over and over meanwhile, with a channel for each of `speakers`. */
  readonly loop?: {
    readonly speakers: readonly number[]
    readonly sound: Audio
    readonly ceilingDb: number
  } | null
  readonly signal: AbortSignal
  /** Gets all that comes in, piece by piece. */
  readonly onRecorded: (recorded: readonly Float32Array[]) => void
}

/** Records until it is aborted. Without a loop it opens no output, and also ends when anything else needs the device. */
export async function listen({ inputs, loop, signal, onRecorded, ...listening }: Listening): Promise<void> {
  // A person is watching, so even a hurried simulation runs in real time.
  const connection =
    listening.connection.kind === 'simulated' ? { ...listening.connection, speed: 1 } : listening.connection
  if (loop) requirePlayable(connection, loop.speakers, loop.sound, loop.ceilingDb)
  else if (isSounding() || inputs.length === 0) return
  const request = {
    connection,
    outputs: loop?.speakers ?? [],
    inputs,
    loop: loop?.sound.channels.map((samples) => new Float32Array(samples)) ?? [],
  }
  await inTurn(
    loop ? 'sound' : 'meters',
    signal,
    (stop) => startAudioProcess('listen', request, onRecorded, stop).done,
  )
}

interface Meters extends Omit<Listening, 'loop' | 'onRecorded'> {
  readonly onLevels: (peakDb: readonly number[], rmsDb: readonly number[]) => void
}

/** Reports the inputs' levels for as long as `listen` runs. */
export function monitorInputs({ onLevels, ...listening }: Meters): Promise<void> {
  const rmsDb = (samples: Float32Array): number => powerToDb(energyOf(samples) / samples.length)
  return listen({
    ...listening,
    onRecorded: (recorded) => onLevels(recorded.map(peakOf).map(gainToDb), recorded.map(rmsDb)),
  })
}
