import { z } from 'zod'
import { excerpt } from '../../signal/audio'
import { butterworth, filtered } from '../../signal/butterworth'
import { curvePointsSchema } from '../../signal/curve'
import { powerToDb } from '../../signal/decibels'
import { fft, nextPowerOfTwo } from '../../signal/fft'
import { mapMatrix, type PathMatrix } from '../../signal/paths'
import { binsIn, powerOf, times } from '../../signal/spectrum'
import { added, averageOf } from '../../signal/statistics'
import { faded } from '../../signal/windows'
import type { CroppedTake } from '../responses/crop'
import { SWEEP_FROM_HZ } from '../stimulus'
import { HARMONIC_ORDERS } from './transients'

const levels = z.array(z.number())
const ear = z.object({ signalDb: levels, noiseDb: levels })
/**
 * One harmonic at each frequency played, in dB re the linear response at the harmonic's own frequency, which takes
 * the room and the ear out of it. Null where noise or the band's end hides it.
 */
const harmonic = z.object({ order: z.number().int(), levelsDb: z.array(z.number().nullable()) })
const harmonics = z.array(harmonic)
type Harmonics = z.infer<typeof harmonics>

/** Third-octave figures of a take. Every list of levels runs along `frequenciesHz`. */
export const qualitySchema = z.object({
  frequenciesHz: levels,
  /** On the plant's scale. The signal is the mean power of all loudspeakers at that ear. */
  ears: z.object({ left: ear, right: ear }),
  /** The main pair's harmonics, and then those of each further loudspeaker. */
  distortion: z.object({ left: harmonics, right: harmonics, further: z.array(harmonics).default([]) }),
  /** The take's usable separation as [Hz, dB] in each third octave, or null where it is not known. */
  usableSeparation: curvePointsSchema.nullable().default(null),
})
export type Quality = z.infer<typeof qualitySchema>

/** The harmonics of each loudspeaker, in the order of the plant's rows. */
export function distortionByLoudspeaker({ distortion }: Quality): Harmonics[] {
  return [distortion.left, distortion.right, ...distortion.further]
}

/** The noise is read for this long, which fits into the time kept free after each response. */
const NOISE_SECONDS = 0.11
/** A third octave reaches this factor to either side of its centre. */
const HALF_BAND = 2 ** (1 / 6)
/** What follows a response is a thump or an echo, and no noise floor, if it is this many times what comes ahead. */
const PASSING_NOISE = 20
/** A harmonic is shown where it is this many times the noise, and the loudspeaker within 25 dB of its best. */
const ABOVE_NOISE = 10
const PASS_BAND_SHARE = 3e-3

const CENTRES_HZ = Array.from({ length: 30 }, (_, band) => Number((25 * 2 ** (band / 3)).toPrecision(3)))

function frequenciesOf({ deconvolver }: CroppedTake): number[] {
  return CENTRES_HZ.filter((centreHz) => centreHz * HALF_BAND <= deconvolver.exactToHz)
}

const decibels = (power: number): number => Math.round(10 * powerToDb(power)) / 10

/** The mean power in the band around `order` times each frequency; 0 past the top. */
type BandPowers = (order: number) => Float64Array

function bandPowers(take: CroppedTake, samples: Float64Array): BandPowers {
  const size = nextPowerOfTwo(Math.max(samples.length, take.sampleRateHz / 6))
  const power = powerOf(fft(samples, size))
  return (order) =>
    Float64Array.from(frequenciesOf(take), (frequencyHz) => {
      const band = { lowHz: (order * frequencyHz) / HALF_BAND, highHz: order * frequencyHz * HALF_BAND }
      const { first, last } = binsIn(band, size, take.sampleRateHz)
      return band.highHz > take.deconvolver.exactToHz ? 0 : averageOf(power.subarray(first, last + 1))
    })
}

/** The noise ahead of a response and that after it, each scaled to the energy that it has in `forSamples`. */
export function noisesOf(take: CroppedTake, response: Float64Array, forSamples: number): Float64Array[] {
  const length = take.samplesIn(NOISE_SECONDS)
  // A Hann window keeps 3/8 of the power.
  const gain = Math.sqrt(forSamples / (0.375 * length))
  return [take.start - length, take.noiseStart].map((from) =>
    times(faded(excerpt(response, from, length), length / 2, length / 2), gain),
  )
}

export function qualityOf(take: CroppedTake, paths: PathMatrix<Float64Array>): Quality {
  const { start, end } = take
  const signals = mapMatrix(paths, (path) => bandPowers(take, path.subarray(start, end)))
  const noises = mapMatrix(paths, (path): BandPowers => {
    const [ahead, after] = noisesOf(take, path, end - start).map((noise) => bandPowers(take, noise)(1))
    return () => after.map((power, band) => (power > PASSING_NOISE * ahead[band] ? ahead[band] : power))
  })
  const [left, right] = [0, 1].map((ear) => {
    const meanDb = (powers: PathMatrix<BandPowers>): number[] =>
      Array.from(added(powers.map((ears) => ears[ear](1))), (sum) => decibels(sum / powers.length))
    return { signalDb: meanDb(signals), noiseDb: meanDb(noises) }
  })
  const distortion = paths.map((ears, speaker) =>
    harmonicsOf(take, ears, (order) => added(signals[speaker].map((powers) => powers(order)))),
  )
  return {
    frequenciesHz: frequenciesOf(take),
    ears: { left, right },
    distortion: { left: distortion[0], right: distortion[1], further: distortion.slice(2) },
    usableSeparation: null,
  }
}

/** Harmonic k has a response of its own, L·ln k ahead of the linear one (Farina, 2000). */
function harmonicsOf(take: CroppedTake, ears: readonly Float64Array[], linear: BandPowers): Harmonics {
  const { sampleRateHz, riseSeconds, logarithmic } = take
  if (!logarithmic) return []
  const rise = riseSeconds * sampleRateHz
  const noiseSamples = take.samplesIn(NOISE_SECONDS)
  const least = PASS_BAND_SHARE * Math.max(...linear(1))
  return HARMONIC_ORDERS.map((order) => {
    const length = Math.round(rise * Math.log(order / (order - 1)) * (order === 2 ? 0.5 : 0.8))
    const fade = Math.round(0.05 * length)
    // The next sweep's bass wraps round to here. No harmonic is that low.
    const highPass = butterworth('high-pass', 8, SWEEP_FROM_HZ * order, sampleRateHz)
    const powersFrom = (from: number, count: number): Float64Array =>
      added(
        ears.map((response) => {
          const settled = filtered(excerpt(response, from - noiseSamples, noiseSamples + count), highPass)
          return bandPowers(take, faded(settled.subarray(noiseSamples), fade, fade))(order)
        }),
      )
    const quiet = Math.min(length, noiseSamples)
    const noise = powersFrom(take.noiseStart, quiet).map((power) => (power * length) / quiet)
    const powers = powersFrom(Math.round(take.firstArrival - rise * Math.log(order)) - 2 * fade, length)
    const levelsDb = Array.from(linear(order), (reference, band) => {
      const floor = Math.max(...noise.subarray(Math.max(0, band - 1), band + 2))
      return reference > least && powers[band] > ABOVE_NOISE * floor
        ? decibels(powers[band] / reference)
        : null
    })
    return { order, levelsDb }
  })
}
