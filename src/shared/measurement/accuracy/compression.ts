import { dbToGain, gainToDb, powerToDb } from '../../signal/decibels'
import type { Spectrum } from '../../signal/fft'
import { crossSpectrum } from '../../signal/lag'
import { mapMatrix, type PathMatrix, pathMatrix } from '../../signal/paths'
import { binFrequencies, type Bins, binsIn, powerOf, scaled } from '../../signal/spectrum'
import { added, sumOf } from '../../signal/statistics'
import { octavesAt } from '../responses/octave-decay'
import { SOFT_CHIRP_GAIN } from '../stimulus'
import { EARLY_SECONDS, type EarlyResponse } from '../timing/compare'
import { earlyResponsesOf, type JudgedTake } from './error-sources'
import { type Leakage, leakageOn } from './leakage'

// A compressor treats every repeat alike, so no comparison of repeats shows it. It turns down the louder ear more than
// the shadowed one, and that is just the difference that the filters rest on. The soft chirps stay under its
// threshold, so they show the true plant, and the sweeps' filters are tried on that.

/** Soft chirps that come through this much louder than the loud ones have met less gain reduction. */
const COMPRESSED_DB = 0.3
/** A level counts for what it has beyond this many standard deviations of its noise. */
const SIGNIFICANCE = 3
/** An octave in which less than this share of a chirp's response is like the reference holds mostly noise. */
const LEAST_COHERENCE = 0.7

/** A level in each octave of each path, in dB. It is NaN where noise hides it, or the chirps do not reach. */
type OctaveLevels = PathMatrix<readonly number[]>

/** The most by which the loud sound is turned down, and its cost. Null if it is not, or if no soft chirps can tell. */
export function compressionOf(take: JudgedTake): { reductionDb: number; leakage: Leakage } | null {
  if (!take.loudspeakers[0].softChirp) return null
  const soft = earlyResponsesOf(take, 'softChirp')
  // A codec or a movement parts chirps from sweeps as well, but not the soft chirps from the loud ones.
  const loud = earlyResponsesOf(take, take.timing.chirpEnds.at(0) ?? 'sweeps')
  if (mostOf(reductionsDb(take, soft, loud)) <= COMPRESSED_DB) return null
  const ofSweeps = reductionsDb(take, soft, earlyResponsesOf(take, 'sweeps'))
  return { reductionDb: mostOf(ofSweeps), leakage: leakageWith(take, ofSweeps) }
}

const known = (levels: readonly number[]): number[] => levels.filter(Number.isFinite)
const mostOf = (levels: OctaveLevels): number => Math.max(0, ...known(levels.flat(2)))

/** How far the loud probes were turned down against the soft chirps. */
function reductionsDb(
  { size, sampleRateHz, timingBand }: JudgedTake,
  soft: readonly EarlyResponse[],
  loud: readonly EarlyResponse[],
): OctaveLevels {
  return pathMatrix(soft.length, 2, (speaker, ear) => {
    const powers = loud[speaker].spectra.map(powerOf)
    // Each bin then counts the same at both ears, so a gain that slopes within an octave does not part them.
    const weights = added(powers).map((both, k) => powers[1 - ear][k] / (both + Number.MIN_VALUE))
    const [ofSoft, ofLoud] = [soft, loud].map((probes) =>
      scaled(probes[speaker].spectra[ear], weights.map(Math.sqrt)),
    )
    return octavesAt(sampleRateHz).map(({ lowHz, highHz }) => {
      const band = { lowHz: Math.max(lowHz, timingBand.lowHz), highHz: Math.min(highHz, timingBand.highHz) }
      const independentBins = (band.highHz - band.lowHz) * EARLY_SECONDS
      return reductionDb(ofSoft, ofLoud, binsIn(band, size, sampleRateHz), independentBins)
    })
  })
}

/** Only the part of the soft chirp's response that is a multiple of the loud one counts, so a tick adds nothing. */
function reductionDb(soft: Spectrum, loud: Spectrum, { first, last }: Bins, independentBins: number): number {
  const inBand = (values: Float64Array): number => sumOf(values.subarray(first, last + 1))
  const [softPower, loudPower] = [soft, loud].map(powerOf).map(inBand)
  const { re, im } = crossSpectrum([soft], [loud])
  const coherentPower = (inBand(re) ** 2 + inBand(im) ** 2) / loudPower
  const isClear = independentBins > 1 && coherentPower > LEAST_COHERENCE * softPower
  if (!isClear) return NaN
  const spread = Math.sqrt(Math.max(0, softPower / coherentPower - 1) / independentBins)
  const louderDb = powerToDb(coherentPower / loudPower) - gainToDb(SOFT_CHIRP_GAIN)
  // Soft chirps that come through too quietly have met a gate, or a player that was still waking.
  return Math.max(0, louderDb - gainToDb(1 + SIGNIFICANCE * spread))
}

/** The leakage if the true plant is the measured one with these gains. An unknown octave takes its nearest known one's. */
function leakageWith({ canceller, size }: JudgedTake, gainsDb: OctaveLevels): Leakage {
  const octaves = octavesAt(canceller.sampleRateHz)
  const octaveOfBin = binFrequencies(size, canceller.sampleRateHz).map((hz) =>
    octaves.findLastIndex(({ lowHz }) => lowHz <= hz),
  )
  const plant = mapMatrix(canceller.plant, (path, speaker, ear) => {
    const levels = gainsDb[speaker][ear]
    const gains = levels.map((_, octave) =>
      dbToGain(known(levels.slice(octave)).at(0) ?? known(levels).at(-1) ?? 0),
    )
    const binGains = octaveOfBin.map((octave) => gains[octave])
    return scaled(path, binGains)
  })
  return leakageOn(canceller, plant)
}
