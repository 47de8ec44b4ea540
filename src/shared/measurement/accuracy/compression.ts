import { peakOf } from '../../signal/audio'
import { dbToGain, gainToDb, powerToDb } from '../../signal/decibels'
import { mapMatrix, type PathMatrix, pathMatrix } from '../../signal/paths'
import { type Band, binFrequencies, binsIn, powerAt } from '../../signal/spectrum'
import { peakIndex } from '../../signal/statistics'
import { octavesAt } from '../responses/octave-decay'
import { SOFT_CHIRP_GAIN } from '../stimulus'
import { EARLY_SECONDS, type EarlyResponse } from '../timing/compare'
import { STEADY_SECONDS } from '../timing/time-sweeps'
import { earlyResponsesOf, type JudgedTake } from './error-sources'
import { type Leakage, leakageOn } from './leakage'

// A compressor treats every repeat alike, so no comparison of repeats shows it. It turns down the louder ear more than
// the shadowed one, and that is just the difference that the filters rest on.

/** Soft chirps that come through this much louder than the loud ones have met less gain reduction. */
const COMPRESSED_DB = 0.3
/** A player treats both ears alike, so ears whose chirps and sweeps differ by this much point to the recorder. */
const UNEVEN_DB = 0.25
/** The two ends must agree on that to within this share, or the head has moved instead. */
const SAME_AT_BOTH_ENDS = 0.25
/** Loud chirps are compressed too, and only more briefly than sweeps. They show very roughly a quarter of the whole. */
const HIDDEN_FACTOR = 4
/** A level counts for what it has beyond this many standard deviations of its noise. */
const SIGNIFICANCE = 3
/** An octave in which less than this share of a chirp's response is like the reference holds mostly noise. */
const LEAST_COHERENCE = 0.7

/** A level in each octave of each path, in dB. It is NaN where noise hides it, or the chirps do not reach. */
type OctaveLevels = PathMatrix<readonly number[]>

export interface Compression {
  /** The most by which the loud sound is turned down. It is null where only uneven ears show it. */
  readonly reductionDb: number | null
  readonly leakage: Leakage
}

export function compressionOf(take: JudgedTake): Compression | null {
  const sweeps = earlyResponsesOf(take, 'sweeps')
  const ends = take.timing.chirpEnds.map((end) => earlyResponsesOf(take, end))
  if (!take.loudspeakers[0].softChirp) {
    const isStill = take.timing.wanderSamples <= STEADY_SECONDS * take.landmarks.sampleRateHz
    return isStill && ends.length === 2 ? byUnevenEars(take, ends, sweeps) : null
  }
  const soft = earlyResponsesOf(take, 'softChirp')
  // Soft chirps that come through too quietly have met a gate, or a player that was still waking.
  const gainsOver = (loud: readonly EarlyResponse[]): OctaveLevels =>
    mapMatrix(levelsOver(take, soft, loud, SOFT_CHIRP_GAIN), (levels) => levels.map((db) => Math.max(0, db)))
  // A codec or a movement parts chirps from sweeps as well, but not the soft chirps from the loud ones.
  if (peakOf(known(gainsOver(ends[0] ?? sweeps).flat(2))) <= COMPRESSED_DB) return null
  const gains = gainsOver(sweeps)
  return { reductionDb: Math.max(0, ...known(gains.flat(2))), leakage: leakageWith(take, gains) }
}

/** Without soft chirps, the only sign is that the difference between the ears is not the same in chirps and sweeps. */
function byUnevenEars(
  take: JudgedTake,
  ends: readonly (readonly EarlyResponse[])[],
  sweeps: readonly EarlyResponse[],
): Compression | null {
  const [opening, closing] = ends.map((chirps) =>
    levelsOver(take, chirps, sweeps, 1).map(([left, right]) => left.map((db, octave) => db - right[octave])),
  )
  // A compressor acts on more than one loudspeaker, as a dropout does not.
  const isUneven = (levels: readonly number[], speaker: number): boolean =>
    levels.some(
      (db, octave) =>
        Math.abs(db) > UNEVEN_DB &&
        Math.abs(db - closing[speaker][octave]) < SAME_AT_BOTH_ENDS * Math.abs(db),
    )
  if (opening.filter(isUneven).length < 2) return null
  const gains = opening.map((levels) => {
    const largestDb = known(levels)[peakIndex(known(levels))] ?? 0
    return [0.5, -0.5].map((half) => levels.map(() => HIDDEN_FACTOR * half * largestDb))
  })
  return { reductionDb: null, leakage: leakageWith(take, gains) }
}

const known = (levels: readonly number[]): number[] => levels.filter(Number.isFinite)

/**
 * How much louder the chirps came through than the reference, once the gain at which they were played is taken out.
 * Only the part of a chirp's response that is a multiple of the reference counts, so a tick does not make it louder.
 */
function levelsOver(
  { size, landmarks: { sampleRateHz }, timingBand }: JudgedTake,
  chirps: readonly EarlyResponse[],
  reference: readonly EarlyResponse[],
  playedGain: number,
): OctaveLevels {
  const levelIn = ({ lowHz, highHz }: Band, speaker: number, ear: number): number => {
    const band = { lowHz: Math.max(lowHz, timingBand.lowHz), highHz: Math.min(highHz, timingBand.highHz) }
    const { first, last } = binsIn(band, size, sampleRateHz)
    const [a, b, otherEar] = [
      chirps[speaker].spectra[ear],
      reference[speaker].spectra[ear],
      reference[speaker].spectra[1 - ear],
    ]
    let [re, im, own, loud] = [0, 0, 0, 0]
    for (let k = first; k <= last; k++) {
      // Each bin then counts the same at both ears, so a gain that slopes within an octave does not part them.
      const weight = powerAt(otherEar, k) / (powerAt(otherEar, k) + powerAt(b, k) + Number.MIN_VALUE)
      re += weight * (a.re[k] * b.re[k] + a.im[k] * b.im[k])
      im += weight * (a.im[k] * b.re[k] - a.re[k] * b.im[k])
      own += weight * powerAt(a, k)
      loud += weight * powerAt(b, k)
    }
    const coherent = (re * re + im * im) / loud
    const independentBins = (band.highHz - band.lowHz) * EARLY_SECONDS
    if (!(independentBins > 1 && coherent > LEAST_COHERENCE * own)) return NaN
    const db = powerToDb(coherent / loud / playedGain ** 2)
    const doubtDb = gainToDb(1 + SIGNIFICANCE * Math.sqrt(Math.max(0, own / coherent - 1) / independentBins))
    return Math.sign(db) * Math.max(0, Math.abs(db) - doubtDb)
  }
  return pathMatrix(chirps.length, 2, (speaker, ear) =>
    octavesAt(sampleRateHz).map((octave) => levelIn(octave, speaker, ear)),
  )
}

/** The leakage if the true plant is the measured one with these gains. An unknown octave takes its nearest known one's. */
function leakageWith({ canceller, size }: JudgedTake, gainsDb: OctaveLevels): Leakage {
  const octaves = octavesAt(canceller.sampleRateHz)
  const octaveOfBin = binFrequencies(size, canceller.sampleRateHz).map((hz) =>
    octaves.findLastIndex(({ lowHz }) => lowHz <= hz),
  )
  const plant = mapMatrix(canceller.plant, ({ re, im }, speaker, ear) => {
    const levels = gainsDb[speaker][ear]
    const gains = levels.map((_, octave) =>
      dbToGain(known(levels.slice(octave)).at(0) ?? known(levels).at(-1) ?? 0),
    )
    const scaled = (values: Float64Array): Float64Array =>
      values.map((value, k) => value * gains[octaveOfBin[k]])
    return { re: scaled(re), im: scaled(im) }
  })
  return leakageOn(canceller, plant)
}
