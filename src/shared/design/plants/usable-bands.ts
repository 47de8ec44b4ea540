import { powerToDb } from '../../signal/decibels'
import { fftSizeOf } from '../../signal/fft'
import { smoothOverOctaves } from '../../signal/octave-smoothing'
import type { PathSpectra } from '../../signal/path-spectra'
import type { DescribedLoudspeaker } from '../../signal/roles'
import { type Band, binFrequencies, type Bins, binsIn, highestBin, powerOf, sum } from '../../signal/spectrum'
import { smoothStep } from '../../signal/windows'
import { withSlopes } from '../fir/band-edges'

/** Half an octave bridges the notches of pinna and room, and still places an edge well enough. */
const SMOOTHING_OCTAVES = 1 / 2
/** The direction that a loudspeaker stands in changes its level at the ears by up to about 12 dB, but not by this. */
const ABSENT_DB = -18
/** The drive fades in from here, and is full about where a usual crossover is 3 dB down. */
const EDGE_DB = -10
/** The drive fades over these frequency ratios inside the band. A steeper lower slope would ring audibly. */
const FADE_RATIO = { low: Math.SQRT2, high: 1.2 }

/** Each loudspeaker's band as the user gave it, or else as it is found. */
export function usableBandsOf(
  plant: PathSpectra,
  band: Band,
  sampleRateHz: number,
  loudspeakers?: readonly DescribedLoudspeaker[],
): Band[] {
  return findUsableBands(plant, band, sampleRateHz).map((found, speaker) => {
    const { lowHz, highHz } = loudspeakers?.[speaker].band ?? found
    return { lowHz, highHz: Math.min(highHz, sampleRateHz / 2) }
  })
}

/** A band from 0 Hz to half the sample rate limits nothing. */
export function isLimited({ lowHz, highHz }: Band, sampleRateHz: number): boolean {
  return lowHz > 0 || highHz < sampleRateHz / 2
}

/**
 * Finds where each loudspeaker has no bass or no treble, within the reach of a design for `band`. The ears' resonances
 * and the microphones are in every path, so a loudspeaker is compared with the others and not with a flat line. It is
 * compared with the second strongest, because cancelling takes two: neither of a pair is ever limited.
 */
function findUsableBands(plant: PathSpectra, band: Band, sampleRateHz: number): Band[] {
  const unlimited = { lowHz: 0, highHz: sampleRateHz / 2 }
  if (plant.length === 2) return [unlimited, unlimited]
  const size = fftSizeOf(plant[0][0])
  const frequenciesHz = binFrequencies(size, sampleRateHz)
  const bins = binsIn(withSlopes(band), size, sampleRateHz)
  const levelsDb = plant.map(([left, right]) =>
    smoothOverOctaves(frequenciesHz, sum(powerOf(left), powerOf(right)), SMOOTHING_OCTAVES).map(powerToDb),
  )
  // A loudspeaker that is merely far away passes the second comparison, and one beside strong woofers the first.
  const asMeasured = againstSecondStrongest(levelsDb, bins)
  const peaksDb = levelsDb.map((levels) => levels[highestBin(levels, bins)])
  const belowPeaksDb = levelsDb.map((levels, speaker) => levels.map((db) => db - peaksDb[speaker]))
  const atEqualPeaks = againstSecondStrongest(belowPeaksDb, bins)
  return asMeasured.map((levels, speaker) => {
    const relativeDb = levels.map((db, k) => Math.max(db, atEqualPeaks[speaker][k]))
    const edgeHz = (index: number): number => Number(frequenciesHz[bins.first + index].toPrecision(2))
    const plays = (db: number): boolean => db > EDGE_DB
    if (!relativeDb.some(plays)) return unlimited
    const [lacksBass, lacksTreble] = [0, relativeDb.length - 1].map((end) => relativeDb[end] < ABSENT_DB)
    return {
      lowHz: lacksBass ? edgeHz(relativeDb.findIndex(plays)) : unlimited.lowHz,
      highHz: lacksTreble ? edgeHz(relativeDb.findLastIndex(plays)) : unlimited.highHz,
    }
  })
}

/** The result starts at the first of `bins`. */
function againstSecondStrongest(levelsDb: readonly Float64Array[], { first, last }: Bins): Float64Array[] {
  const strongest = new Float64Array(last - first + 1).fill(-Infinity)
  const second = strongest.slice()
  for (const levels of levelsDb) {
    for (let k = 0; k < second.length; k++) {
      second[k] = Math.max(second[k], Math.min(strongest[k], levels[first + k]))
      strongest[k] = Math.max(strongest[k], levels[first + k])
    }
  }
  return levelsDb.map((levels) => second.map((db, k) => levels[first + k] - db))
}

/** How far a loudspeaker may be driven at each bin: 0 outside its band, rising to 1 inside it. */
export function driveShare({ lowHz, highHz }: Band, size: number, sampleRateHz: number): Float64Array {
  const fade = (ratio: number, span: number): number => smoothStep(Math.log(ratio) / Math.log(span))
  const rise = (hz: number): number => (lowHz > 0 ? fade(hz / lowHz, FADE_RATIO.low) : 1)
  const fall = (hz: number): number => (highHz < sampleRateHz / 2 ? fade(highHz / hz, FADE_RATIO.high) : 1)
  return binFrequencies(size, sampleRateHz).map((hz) => rise(hz) * fall(hz))
}

/** The part of `band` in which at least two loudspeakers may be driven fully, as cancelling needs. */
export function cancellablePart(band: Band, usable: readonly Band[], sampleRateHz: number): Band {
  const lows = usable.map(({ lowHz }) => Math.round(lowHz * FADE_RATIO.low)).sort((a, b) => a - b)
  const highs = usable
    .map(({ highHz }) => (highHz < sampleRateHz / 2 ? Math.round(highHz / FADE_RATIO.high) : highHz))
    .sort((a, b) => b - a)
  return { lowHz: Math.max(band.lowHz, lows[1]), highHz: Math.min(band.highHz, highs[1]) }
}
