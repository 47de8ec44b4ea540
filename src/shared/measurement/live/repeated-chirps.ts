// A round of chirps, one on each loudspeaker, plays over and over. The last seconds of the recording give a plant.
import { type Audio, excerpt, framesOf } from '../../signal/audio'
import { powerToDb } from '../../signal/decibels'
import { fft, nextPowerOfTwo } from '../../signal/fft'
import { firstArrivalSample } from '../../signal/gate'
import { lagBetween } from '../../signal/lag'
import { lengthOf, mapMatrix, pathMatrix, type Plant } from '../../signal/paths'
import { interpolate } from '../../signal/resample'
import { type Band, binsIn, powerOf, powerOfAll } from '../../signal/spectrum'
import { averageOf, leastBy, medianOf, peakIndex, perBlock, sumOf } from '../../signal/statistics'
import { faded } from '../../signal/windows'
import type { ChirpRound } from '../level'
import { createDeconvolver } from '../responses/deconvolve'
import { calibrated } from '../responses/extract-plant'
import type { Calibration } from '../responses/take'
import { planStimulus, type StimulusPlan, sweepBand, sweepOf } from '../stimulus'

const CHIRP_SECONDS = 0.2
/** A slot holds the response that is kept, and the harmonics that come ahead of the next one. */
const SLOT_SECONDS = 0.35
const RESPONSE_SECONDS = 0.25
/** The pause that ends a round shows which chirp is the first loudspeaker's, whatever the device's latency is. */
const PAUSE_SECONDS = 0.1
const PRE_DELAY_SECONDS = 0.01
/** Arrivals are looked for in blocks this long, and in their neighbours, which allows for a head 30 cm away. */
const BLOCK_SECONDS = 0.001
/** Every chirp's arrival must stand this far above the usual level between the arrivals. */
const HEARD_DB = 20

const slotFrames = ({ sampleRateHz }: ChirpRound): number => Math.round(SLOT_SECONDS * sampleRateHz)

export function roundFrames(round: ChirpRound): number {
  return round.loudspeakers * slotFrames(round) + Math.round(PAUSE_SECONDS * round.sampleRateHz)
}

/** A recording this long holds two whole rounds, wherever it begins. */
export function historyFrames(round: ChirpRound): number {
  return 3 * roundFrames(round) + slotFrames(round)
}

const planOf = ({ sampleRateHz, levelDb }: ChirpRound): StimulusPlan =>
  planStimulus({ sampleRateHz, levelDb, sweepSeconds: CHIRP_SECONDS })

export function renderRound(round: ChirpRound): Audio {
  const [slot, period] = [slotFrames(round), roundFrames(round)]
  const chirp = sweepOf(planOf(round))
  const channels = Array.from({ length: round.loudspeakers }, (_, n) => excerpt(chirp, -n * slot, period))
  return { sampleRateHz: round.sampleRateHz, channels }
}

export interface RoundRequest {
  readonly round: ChirpRound
  /** The ears' last `historyFrames`. */
  readonly recording: Audio
  /** At the same rate. It says when each loudspeaker's sound is to be expected. */
  readonly stored: Plant
  readonly calibration: Calibration
  /** What earlier rounds gave for `drift`. */
  readonly drifts: readonly number[]
}

export interface HeardRound {
  readonly plant: Plant
  /** By what share this round came later than one period after the last: the clocks' drift, if the head kept still. */
  readonly drift: number
  /** How many frames the recording has gone on since this round was complete. */
  readonly framesSince: number
}

/**
 * The plant that the latest whole round shows, or null unless two rounds in a row stand out from the noise. Clocks that
 * drift by 30 ppm would look like a head 3 mm further from the second loudspeaker, so their median drift is removed.
 */
export function hearRound(request: RoundRequest): HeardRound | null {
  const { round, recording, stored, calibration, drifts } = request
  const { sampleRateHz } = round
  const [slot, period] = [slotFrames(round), roundFrames(round)]
  const frames = (seconds: number): number => Math.round(seconds * sampleRateHz)
  const plan = planOf(round)
  const probe = { samples: sweepOf(plan), sampleRateHz, lowHz: 0, highHz: sweepBand(plan).highHz }
  const usable = framesOf(recording) - probe.samples.length
  const scale = 1 + medianOf(drifts)
  const deconvolver = createDeconvolver(probe, sampleRateHz, scale, usable / sampleRateHz)
  const responses = deconvolver.respond({ ...recording, offsets: recording.channels.map(averageOf) }, 0)
  const ears = calibrated(responses, calibration, sampleRateHz).map((ear) => ear.subarray(deconvolver.zero))

  const length = frames(RESPONSE_SECONDS)
  const roundLength = (round.loudspeakers - 1) * slot + length
  const origin = firstArrivalSample(stored) - frames(PRE_DELAY_SECONDS)
  const arrivals = stored.paths.map(
    (paths, loudspeaker) => loudspeaker * slot + peakIndex(powerOfAll(paths)) - origin,
  )
  const start = latestStart(powerOfAll(ears), arrivals, period, usable - roundLength, frames(BLOCK_SECONDS))
  if (start === null) return null

  const roundAt = (from: number): Float64Array[] => ears.map((ear) => excerpt(ear, from, roundLength))
  const drift = lagBetween(roundAt(start), roundAt(start - period)).lagSamples / period
  const step = 1 + medianOf([...drifts, drift])
  const paths = pathMatrix(round.loudspeakers, 2, (loudspeaker, ear) =>
    interpolate(ears[ear], start + loudspeaker * slot * step, step, length),
  )
  const fade = frames(PRE_DELAY_SECONDS / 2)
  return {
    plant: { kind: 'plant', sampleRateHz, paths: mapMatrix(paths, (path) => faded(path, fade, fade)) },
    drift,
    framesSince: usable - roundLength - start,
  }
}

/**
 * Of the worst path of a round's plant, with each octave of the band counting alike. The last fifth of a response is
 * taken to be noise, so a long reverberation errs on the safe side.
 */
export function signalToNoiseDb(plant: Plant, band: Band): number {
  const length = lengthOf(plant)
  const size = nextPowerOfTwo(length)
  const { first, last } = binsIn(band, size, plant.sampleRateHz)
  const inBand = (samples: Float64Array): number =>
    sumOf(powerOf(fft(samples, size)).map((power, k) => (k >= first && k <= last ? power / k : 0)))
  const ratios = plant.paths.flat().map((path) => inBand(path) / (5 * inBand(path.subarray(0.8 * length))))
  return powerToDb(Math.min(...ratios))
}

/** The start, within one period before `latest`, at which this round and the one before have all their `arrivals`. */
function latestStart(
  power: Float64Array,
  arrivals: readonly number[],
  period: number,
  latest: number,
  block: number,
): number | null {
  const energies = perBlock(power, block, sumOf)
  const nearDb = (frame: number): number => {
    const at = Math.round(frame / block)
    return powerToDb(sumOf(energies.subarray(Math.max(0, at - 1), at + 2)) / 3)
  }
  const levelsAt = (start: number): number[] =>
    arrivals.flatMap((arrival) => [nearDb(start + arrival), nearDb(start + arrival - period)])
  const starts = Array.from({ length: Math.floor(period / block) }, (_, index) => latest - index * block)
  const start = leastBy(starts, (each) => -sumOf(levelsAt(each)))
  const usualDb = powerToDb(medianOf(energies.subarray(-Math.floor(period / block))))
  const levelsDb = levelsAt(start)
  const isRepeated = arrivals.every(
    (_, index) => Math.abs(levelsDb[2 * index] - levelsDb[2 * index + 1]) < HEARD_DB / 2,
  )
  return isRepeated && Math.min(...levelsDb) > usualDb + HEARD_DB ? start : null
}
