import { powerToDb } from '../signal/decibels'
import { fftSizeOf, ifft, nextPowerOfTwo } from '../signal/fft'
import { fromPolar, minimumPhase } from '../signal/minimum-phase'
import type { PairSpectra } from '../signal/pair-spectra'
import { type Band, binsIn, powerAt } from '../signal/spectrum'
import { faded } from '../signal/windows'

/** This length resolves 25 Hz, about a sixth of an octave at 200 Hz. */
const LENGTH_S = 0.04
/** Half the smoothing window, as a frequency ratio: a sixth of an octave in all. */
const REACH = 2 ** (1 / 12)

/**
 * For each input, the minimum-phase FIR filter that brings the intended ear to 0 dB within the band, on average over
 * the positions' closed loops. It filters both ears' shares of an input alike, so it cannot change separation.
 */
export function flatteningPrefilter(
  loops: readonly PairSpectra[],
  sampleRateHz: number,
  band: Band,
): number[][] {
  const size = fftSizeOf(loops[0].LL)
  const { first, last } = binsIn(band, size, sampleRateHz)
  const taps = Math.min(size / 2, nextPowerOfTwo(LENGTH_S * sampleRateHz))
  return (['LL', 'RR'] as const).map((name) => {
    const sums = new Float64Array(last + 2)
    for (let k = first; k <= last; k++)
      sums[k + 1] = loops.reduce((total, loop) => total + powerAt(loop[name], k) / loops.length, sums[k])
    const levelsDb = new Float64Array(size / 2 + 1).map((_, bin) => {
      const k = Math.max(first, Math.min(last, bin))
      const [from, to] = [Math.max(first, Math.round(k / REACH)), Math.min(last, Math.round(k * REACH))]
      return -powerToDb((sums[to + 1] - sums[from]) / (to + 1 - from))
    })
    return Array.from(faded(ifft(fromPolar(levelsDb, minimumPhase(levelsDb))).subarray(0, taps), 0, taps / 2))
  })
}
