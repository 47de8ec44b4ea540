import { excerpt } from '../../signal/audio'
import { fft, fftSizeOf, nextPowerOfTwo, type Spectrum } from '../../signal/fft'
import { crossSpectrum, type Lag, lagOf } from '../../signal/lag'
import { movingAverage } from '../../signal/moving-average'
import { addedSpectra, type Band, binsIn, delayed, powerAt, powerOf, scaled } from '../../signal/spectrum'
import { sumOf } from '../../signal/statistics'
import { faded } from '../../signal/windows'
import type { RawTake } from '../responses/take'

// Compares two responses of one loudspeaker: how much later one came, and how else it differs.

/** A chirp's second harmonic comes 23 ms ahead of its response, and this stays clear of it. */
const BEFORE_PEAK_SECONDS = 0.018
/** This holds the direct sound and the strong reflections, and fits into the pause after a chirp. */
export const EARLY_SECONDS = 0.05
/** The fades keep the bass from leaking into the band that is compared. */
const FADE_SECONDS = 0.008
/** Twenty independent bins make a steady estimate of the noise. */
const NOISE_SMOOTHING_HZ = 400
/** Noise is not steady, so a difference counts only where it is this many times the noise that was read. */
export const NOISE_ALLOWANCE = 3
/** Bins whose noise is below this share of the signal weigh the same, since other errors then outdo the noise. */
const QUIET_SHARE = 3e-3
/** Magnitudes that differ by less than this, −35 dB, leave the delay as good as the noise allows. */
const MANGLED_SHARE = 3e-4
/** A change of magnitude weighs this many times as much as noise, since its error does not average out over the bins. */
const DISTRUST = 100
/** A correlation that is sampled this finely starts Newton's method on the right peak. */
const OVERSAMPLING = 4
/** Unrelated responses correlate by about 0.2, and a chirp that a gate or a codec has mangled by 0.8. */
const ALIKE_CORRELATION = 0.5

/** The 50 ms around a response's strongest arrival. Both lists are by ear. */
export interface EarlyResponse {
  readonly sampleRateHz: number
  readonly spectra: readonly Spectrum[]
  /** The power in as long a stretch just ahead of the sound: noise, echoes and harmonics. */
  readonly noise: readonly Float64Array[]
}

export function earlyResponseOf(
  { sampleRateHz, samplesIn }: RawTake,
  { ears, peak }: { readonly ears: readonly Float64Array[]; readonly peak: number },
  size = nextPowerOfTwo(1.5 * EARLY_SECONDS * sampleRateHz),
): EarlyResponse {
  const [before, length, fade] = [BEFORE_PEAK_SECONDS, EARLY_SECONDS, FADE_SECONDS].map(samplesIn)
  const spectraFrom = (start: number): Spectrum[] =>
    ears.map((response) => fft(faded(excerpt(response, start, length), fade, fade), size))
  return {
    sampleRateHz,
    spectra: spectraFrom(peak - before),
    noise: spectraFrom(peak - before - length).map((spectrum) =>
      movingAverage(powerOf(spectrum), (NOISE_SMOOTHING_HZ * size) / sampleRateHz),
    ),
  }
}

/** The noise of the quieter of two responses, by which a spoilt one cannot excuse itself. */
export function quieterNoise(a: EarlyResponse, b: EarlyResponse): readonly Float64Array[] {
  return sumOf(a.noise.map(sumOf)) <= sumOf(b.noise.map(sumOf)) ? a.noise : b.noise
}

export interface Comparison {
  /** Whether the two are responses of one loudspeaker at all. If not, the other fields mean nothing. */
  readonly alike: boolean
  readonly delaySamples: number
  /** The delay's standard deviation. */
  readonly spreadSamples: number
  /** The energy of what differs, once delay and noise are allowed for, over that of the reference. */
  readonly mismatch: number
  /** The share of the difference that lies in the magnitudes, and the share that one gain explains. */
  readonly magnitudeShare: number
  readonly gainShare: number
}

/** The delay is the peak of the cross-correlation, with each bin weighted by its noise (Knapp and Carter, 1976). */
export function compare(heard: EarlyResponse, reference: EarlyResponse, band: Band): Comparison {
  const size = fftSizeOf(reference.spectra[0])
  const { first, last } = binsIn(band, size, reference.sampleRateHz)
  const overBins = (term: (ear: number, k: number) => number): number => {
    let total = 0
    for (let ear = 0; ear < heard.spectra.length; ear++)
      for (let k = first; k <= last; k++) total += term(ear, k)
    return total
  }
  const [own, other] = [heard, reference].map(({ spectra }) => spectra.map(powerOf))
  const bins = own.length * (last - first + 1)
  const quiet = (QUIET_SHARE * overBins((ear, k) => other[ear][k])) / bins + Number.MIN_VALUE
  const noise = (ear: number, k: number): number => heard.noise[ear][k] + reference.noise[ear][k]
  const weight = (ear: number, k: number): number => quiet / (quiet + noise(ear, k))
  const crossesBy = (weightAt: (ear: number, k: number) => number): Spectrum[] =>
    heard.spectra.map((spectrum, ear) => {
      const weights = new Float64Array(size / 2 + 1)
      for (let k = first; k <= last; k++) weights[k] = weightAt(ear, k)
      return scaled(crossSpectrum([spectrum], [reference.spectra[ear]]), weights)
    })
  const crosses = crossesBy(weight)
  const peak = correlationPeak(crosses)

  const [ownEnergy, energy] = [own, other].map((powers) =>
    overBins((ear, k) => weight(ear, k) * powers[ear][k]),
  )
  const difference = Math.max(Number.MIN_VALUE, ownEnergy + energy - 2 * peak.height)
  const inMagnitudes = ownEnergy + energy - 2 * overBins((ear, k) => Math.sqrt(powerAt(crosses[ear], k)))
  const allowed = NOISE_ALLOWANCE * overBins((ear, k) => weight(ear, k) * noise(ear, k))

  // Where a codec or a poor resampler has changed the magnitude, the phase cannot be trusted either.
  const mangled = inMagnitudes - allowed > MANGLED_SHARE * energy
  const changes = own.map((powers, ear) =>
    movingAverage(
      powers.map((power, k) => (mangled ? (Math.sqrt(power) - Math.sqrt(other[ear][k])) ** 2 : 0)),
      (NOISE_SMOOTHING_HZ * size) / reference.sampleRateHz,
    ),
  )
  const trust = (ear: number, k: number): number =>
    quiet / (quiet + noise(ear, k) + DISTRUST * changes[ear][k])
  const trusted = mangled ? crossesBy(trust) : crosses
  const { lagSamples: delaySamples, curvature } = mangled ? correlationPeak(trusted) : peak

  // What is left of each bin's phase would move the peak by chance. Neighbouring bins are not independent.
  const aligned = trusted.map((cross) => delayed(cross, -delaySamples))
  const slopeVariance =
    (overBins((ear, k) => ((2 * Math.PI * k * aligned[ear].im[k]) / size) ** 2) * size) /
    (EARLY_SECONDS * reference.sampleRateHz)
  return {
    alike: curvature > 0 && peak.height > ALIKE_CORRELATION * Math.sqrt(ownEnergy * energy),
    delaySamples,
    spreadSamples: Math.sqrt(slopeVariance) / curvature,
    mismatch: Math.max(0, difference - allowed) / energy,
    magnitudeShare: inMagnitudes / difference,
    gainShare: (Math.sqrt(ownEnergy) - Math.sqrt(energy)) ** 2 / difference,
  }
}

/** The peak of the two ears' correlations together, with its height and curvature as sums over the bins. */
function correlationPeak(crosses: readonly Spectrum[]): Lag {
  const cross = addedSpectra(crosses)
  const { lagSamples, height, curvature } = lagOf(cross, { polarity: 1, stepsPerSample: OVERSAMPLING })
  const bins = fftSizeOf(cross) / 2
  return { lagSamples, height: bins * height, curvature: bins * curvature }
}
