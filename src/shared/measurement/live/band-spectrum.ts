// The spectrum of a real-time analyser: the power in bands of equal width in octaves, so that pink noise is flat.
import { curveAt, type CurvePoints } from '../../signal/curve'
import { dbToGain, powerToDb } from '../../signal/decibels'
import { fft, nextPowerOfTwo } from '../../signal/fft'
import { powerOf, product } from '../../signal/spectrum'
import { energyOf } from '../../signal/audio'
import { sumOf } from '../../signal/statistics'
import { faded } from '../../signal/windows'

export const BANDS_PER_OCTAVE = 24
/** The bands lie about 1 kHz, so that a calibrator's tone falls in the middle of one. */
const CENTRE_HZ = 1000
const LOWEST_HZ = 20
const HIGHEST_HZ = 20000
/** This resolves about 3 Hz, which tells 50 Hz hum from 60 Hz, and still follows a rattle. */
const WINDOW_SECONDS = 0.3

export function bandCentresHz(sampleRateHz: number): Float64Array {
  const indexOf = (hz: number): number => BANDS_PER_OCTAVE * Math.log2(hz / CENTRE_HZ)
  const first = Math.ceil(indexOf(LOWEST_HZ))
  const last = Math.floor(indexOf(Math.min(HIGHEST_HZ, 0.48 * sampleRateHz)))
  return new Float64Array(last - first + 1).map((_, n) => CENTRE_HZ * 2 ** ((first + n) / BANDS_PER_OCTAVE))
}

export function windowFrames(sampleRateHz: number): number {
  return nextPowerOfTwo(WINDOW_SECONDS * sampleRateHz)
}

/**
 * The mean square in each band of `windowFrames` samples, with the microphone's own response taken out. Their sum is
 * the signal's, so a sine at full scale comes to −3 dBFS, as on the meters.
 */
export function bandPowers(
  samples: Float64Array,
  sampleRateHz: number,
  microphone: CurvePoints | null,
): Float64Array {
  const size = samples.length
  const hann = faded(new Float64Array(size).fill(1), size / 2, size / 2)
  const power = powerOf(fft(product(samples, hann), size))
  const scale = 2 / (size * energyOf(hann))
  const halfBand = 2 ** (0.5 / BANDS_PER_OCTAVE)
  return bandCentresHz(sampleRateHz).map((hz) => {
    // Bin k reaches from k − ½ to k + ½, and a band gets the share of it that the two have in common.
    const [from, to] = [hz / halfBand, hz * halfBand].map((edgeHz) => (edgeHz * size) / sampleRateHz + 0.5)
    let sum = 0
    for (let k = Math.floor(from); k < to; k++) sum += power[k] * (Math.min(to, k + 1) - Math.max(from, k))
    return (scale * sum) / (microphone ? dbToGain(curveAt(microphone, hz)) ** 2 : 1)
  })
}

/** The A-weighting of IEC 61672-1, as a factor on power. */
function aWeight(hz: number): number {
  const gain = (f: number): number =>
    f ** 4 / ((f ** 2 + 20.6 ** 2) * Math.hypot(f, 107.7) * Math.hypot(f, 737.9) * (f ** 2 + 12194 ** 2))
  return (gain(hz) / gain(CENTRE_HZ)) ** 2
}

export function totalLevelDb(powers: Float64Array, centresHz: Float64Array, weighting: 'Z' | 'A'): number {
  return powerToDb(sumOf(weighting === 'A' ? product(powers, centresHz.map(aWeight)) : powers))
}

/** One ear's spectrum over the time since the display was last cleared. */
export interface HeldSpectrum {
  readonly seconds: number
  readonly average: Float64Array
  /** Of the single spectra, so that a rattle shows in full however long the average is. */
  readonly peak: Float64Array
}

/** Takes in a spectrum that stands for `seconds`. The average is plain at first, and exponential once it is long enough. */
export function withSpectrum(
  held: HeldSpectrum | undefined,
  powers: Float64Array,
  seconds: number,
  averagingSeconds: number,
): HeldSpectrum {
  if (held?.average.length !== powers.length) return { seconds, average: powers, peak: powers }
  const share = Math.min(1, seconds / Math.min(held.seconds + seconds, averagingSeconds))
  return {
    seconds: held.seconds + seconds,
    average: held.average.map((power, band) => power + share * (powers[band] - power)),
    peak: held.peak.map((power, band) => Math.max(power, powers[band])),
  }
}
