import { excerpt } from '../../signal/audio'
import { emptySpectrum, fft, ifft, nextPowerOfTwo, type Spectrum } from '../../signal/fft'
import { movingAverage } from '../../signal/moving-average'
import { type Band, binsIn, delayed, powerAt, powerOf } from '../../signal/spectrum'
import { medianOf, peakIndex } from '../../signal/statistics'
import { faded } from '../../signal/windows'

// Compares two hearings of one loudspeaker: how much later one came, and whether it is otherwise the same.

const BEFORE_PEAK_SECONDS = 0.018
const GLIMPSE_SECONDS = 0.05
const FADE_SECONDS = 0.008
const NOISE_SMOOTHING_HZ = 400
/** Noise is not steady, so a difference counts only where it is this many times the noise that was read. */
const NOISE_ALLOWANCE = 4
/** Bins whose noise is below this share of the signal weigh the same. */
const QUIET_SHARE = 3e-3
const OVERSAMPLING = 4

/** The spectra, by ear, of the 50 ms around a response's strongest arrival. */
export type Glimpse = readonly Spectrum[]

export function glimpseOf(ears: readonly Float64Array[], peak: number, sampleRateHz: number): Glimpse {
  const [before, length, fade] = [BEFORE_PEAK_SECONDS, GLIMPSE_SECONDS, FADE_SECONDS].map((seconds) =>
    Math.round(seconds * sampleRateHz),
  )
  return ears.map((response) =>
    fft(faded(excerpt(response, peak - before, length), fade, fade), nextPowerOfTwo(1.5 * length)),
  )
}

/** The power by ear and bin that a glimpse holds just ahead of the sound: noise, echoes and harmonics. */
export function noiseAhead(
  ears: readonly Float64Array[],
  peak: number,
  sampleRateHz: number,
): Float64Array[] {
  return glimpseOf(ears, peak - Math.round(GLIMPSE_SECONDS * sampleRateHz), sampleRateHz).map((spectrum) => {
    const power = powerOf(spectrum)
    return movingAverage(power, (2 * NOISE_SMOOTHING_HZ * power.length) / sampleRateHz)
  })
}

export interface Comparison {
  readonly delaySamples: number
  /** The delay's standard deviation. */
  readonly spreadSamples: number
  /** The energy of what differs, once delay and noise are allowed for, over that of the reference. */
  readonly mismatch: number
  /** A narrow band differs, and those around it do not: the mark of frames that a sweep lost. */
  readonly notched: boolean
}

export interface Yardstick {
  readonly sampleRateHz: number
  readonly band: Band
  readonly noise: readonly Float64Array[]
}

/** The delay is the peak of the cross-correlation, with each bin weighted by its noise (Knapp and Carter, 1976). */
export function compare(
  heard: Glimpse,
  reference: Glimpse,
  { sampleRateHz, band, noise }: Yardstick,
): Comparison {
  const size = 2 * (reference[0].re.length - 1)
  const { first, last } = binsIn(band, size, sampleRateHz)
  const overBins = (term: (ear: number, k: number) => number): number => {
    let sum = 0
    for (let ear = 0; ear < reference.length; ear++) for (let k = first; k <= last; k++) sum += term(ear, k)
    return sum
  }
  const bins = reference.length * (last - first + 1)
  const quiet = (QUIET_SHARE * overBins((ear, k) => powerAt(reference[ear], k))) / bins + Number.MIN_VALUE
  const weight = (ear: number, k: number): number => quiet / (quiet + noise[ear][k])

  const cross = emptySpectrum(OVERSAMPLING * size)
  for (const [ear, b] of reference.entries()) {
    const a = heard[ear]
    for (let k = first; k <= last; k++) {
      cross.re[k] += weight(ear, k) * (a.re[k] * b.re[k] + a.im[k] * b.im[k])
      cross.im[k] += weight(ear, k) * (a.im[k] * b.re[k] - a.re[k] * b.im[k])
    }
  }
  const { delaySamples, height, curvature } = correlationPeak(cross, first, last, size)

  const energy = overBins((ear, k) => weight(ear, k) * powerAt(reference[ear], k))
  const difference = Math.max(
    0,
    overBins((ear, k) => weight(ear, k) * powerAt(heard[ear], k)) + energy - 2 * height,
  )
  const allowed = NOISE_ALLOWANCE * overBins((ear, k) => weight(ear, k) * noise[ear][k])
  const independentBins = (bins * GLIMPSE_SECONDS * sampleRateHz) / size
  return {
    delaySamples,
    spreadSamples: curvature > 0 ? Math.sqrt(difference / (2 * independentBins * curvature)) : size,
    mismatch: energy > 0 ? Math.max(0, difference - allowed) / energy : Infinity,
    notched: reference.some((b, ear) =>
      isNotched(delayed(heard[ear], -delaySamples), b, noise[ear], first, last, quiet),
    ),
  }
}

/** A notch stands this far above the noise and the usual difference, and takes this share of the signal there. */
const NOTCH_RATIO = 60
const NOTCH_SHARE = 0.03
const NOTCH_NEIGHBOURS = 101

function isNotched(
  a: Spectrum,
  b: Spectrum,
  noise: Float64Array,
  first: number,
  last: number,
  quiet: number,
): boolean {
  const difference = a.re.map((re, k) => (re - b.re[k]) ** 2 + (a.im[k] - b.im[k]) ** 2)
  const signal = movingAverage(powerOf(b), NOTCH_NEIGHBOURS)
  const excess = difference.map(
    (power, k) => power / (NOTCH_RATIO * noise[k] + NOTCH_SHARE * signal[k] + quiet),
  )
  const worst = peakIndex(excess, first, last + 1)
  const around = difference.subarray(Math.max(first, worst - NOTCH_NEIGHBOURS), worst + NOTCH_NEIGHBOURS)
  return excess[worst] > 1 && difference[worst] > NOTCH_RATIO * medianOf(around)
}

/** Finds the peak on a fine grid, then climbs it by Newton's method. */
function correlationPeak(
  cross: Spectrum,
  first: number,
  last: number,
  size: number,
): { delaySamples: number; height: number; curvature: number } {
  const grid = peakIndex(ifft(cross).map((value) => Math.max(0, value))) / OVERSAMPLING
  let [delaySamples, height, curvature] = [grid > size / 2 ? grid - size : grid, 0, 0]
  for (let round = 0; round < 3; round++) {
    let slope = 0
    height = curvature = 0
    for (let k = first; k <= last; k++) {
      const omega = (2 * Math.PI * k) / size
      const [cos, sin] = [Math.cos(omega * delaySamples), Math.sin(omega * delaySamples)]
      const real = cross.re[k] * cos - cross.im[k] * sin
      height += real
      slope -= omega * (cross.re[k] * sin + cross.im[k] * cos)
      curvature += omega * omega * real
    }
    if (curvature > 0) delaySamples += slope / curvature
  }
  return { delaySamples, height, curvature }
}
