import type { Routing } from '#shared/audio-device'
import { Refusal } from '#shared/refusal'
import { type Audio, commonRate, peakOf } from '#shared/signal/audio'
import { gainToDb } from '#shared/signal/decibels'
import { startAudioProcess } from './audio-process'
import type { Connection } from './connection'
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

function requirePlayable({ connection, routing, stimulus, ceilingDb }: Take): void {
  commonRate('The sound and the device', [stimulus, connection])
  if (stimulus.channels.length !== routing.speakers.length) {
    throw new Refusal(
      `Expected a sound with one channel for each of ${routing.speakers.length} loudspeakers; found ${stimulus.channels.length}.`,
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

/**
 * Plays the stimulus in one unbroken stream and returns what the inputs heard. The recording starts with the
 * stimulus and runs on for the device's latency. Aborting silences the output and rejects with the signal's reason.
 */
export async function playAndRecord(take: Take): Promise<Audio> {
  requirePlayable(take)
  const { connection, routing, stimulus, signal, onProgress } = take
  const request = {
    connection,
    outputs: routing.speakers,
    inputs: routing.inputs,
    stimulus: stimulus.channels.map((samples) => new Float32Array(samples)),
  }
  const pieces: (readonly Float32Array[])[] = []
  const onReport = ({
    fraction,
    recorded,
  }: {
    fraction: number
    recorded: readonly Float32Array[]
  }): void => {
    pieces.push(recorded)
    onProgress?.(fraction, recorded.map(peakOf).map(gainToDb))
  }
  // Ctrl-C reaches the audio process too, whose complaint is then beside the point.
  await inTurn('sound', signal, (stop) => startAudioProcess('take', request, onReport, stop).done).finally(
    () => signal?.throwIfAborted(),
  )
  const channels = pieces[0].map(({ length }, channel) => {
    const samples = new Float64Array(pieces.length * length)
    pieces.forEach((piece, index) => samples.set(piece[channel], index * length))
    return samples
  })
  return { sampleRateHz: connection.sampleRateHz, channels }
}

interface Meters {
  readonly connection: Connection
  readonly inputs: readonly number[]
  readonly signal: AbortSignal
  readonly onLevels: (peakDb: readonly number[], rmsDb: readonly number[]) => void
}

/** Reports input levels without opening any output. Resolves when aborted, or when anything else needs the device. */
export async function monitorInputs({ connection, inputs, signal, onLevels }: Meters): Promise<void> {
  if (isSounding() || inputs.length === 0) return
  const request = { connection, outputs: [], inputs }
  await inTurn(
    'meters',
    signal,
    (stop) => startAudioProcess('meters', request, ({ peakDb, rmsDb }) => onLevels(peakDb, rmsDb), stop).done,
  )
}
