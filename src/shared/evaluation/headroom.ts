import { gainToDb } from '../signal/decibels'
import { fft, nextPowerOfTwo } from '../signal/fft'
import { lengthOf, type PathSet } from '../signal/paths'
import { powerAt } from '../signal/spectrum'
import { evaluationSize } from './indices'

/** With this many bins for each tap, a peak between two of them is missed by 0.2 dB at the very most. */
const BINS_PER_TAP = 8
/** Longer responses get fewer bins for each tap, to bound the memory. */
const LARGEST_OVERSAMPLED_SIZE = 2 ** 20

/**
 * The attenuation that keeps every output from clipping: the highest level at any one of them when each input
 * carries a full-scale tone, at the worst frequency and phase. Boost is another figure: it is taken at equal
 * loudness and over all loudspeakers together, so it compares designs but does not prevent clipping.
 */
export function headroomDb(set: PathSet): number {
  const oversampled = Math.min(LARGEST_OVERSAMPLED_SIZE, nextPowerOfTwo(BINS_PER_TAP * lengthOf(set)))
  const size = Math.max(oversampled, evaluationSize(lengthOf(set), 0))
  let peak = 0
  for (let output = 0; output < set.paths[0].length; output++) {
    const spectra = set.paths.map((row) => fft(row[output], size))
    for (let k = 0; k <= size / 2; k++) {
      let sum = 0
      for (const spectrum of spectra) sum += Math.sqrt(powerAt(spectrum, k))
      peak = Math.max(peak, sum)
    }
  }
  return gainToDb(peak)
}
