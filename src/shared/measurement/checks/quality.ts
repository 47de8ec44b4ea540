import { z } from 'zod'
import { excerpt } from '../../signal/audio'
import { butterworth, filtered } from '../../signal/butterworth'
import { powerToDb } from '../../signal/decibels'
import { fft, nextPowerOfTwo } from '../../signal/fft'
import { binsIn, powerOf } from '../../signal/spectrum'
import { added, sumOf } from '../../signal/statistics'
import { faded } from '../../signal/windows'
import { SIDES } from '../stimulus'
import { HARMONIC_ORDERS } from './transients'

const levels = z.array(z.number())
const ear = z.object({ signalDb: levels, noiseDb: levels })
/**
 * One harmonic at each frequency played, in dB re the linear response at the harmonic's own frequency, which takes
 * the room and the ear out of it. Null where noise or the band's end hides it.
 */
const harmonic = z.object({ order: z.number().int(), levelsDb: z.array(z.number().nullable()) })

/** Third-octave figures of a take. Every list runs along `frequenciesHz`. */
export const qualitySchema = z.object({
  frequenciesHz: levels,
  /** On the plant's scale. The signal is the mean power of both loudspeakers at that ear. */
  ears: z.object({ left: ear, right: ear }),
  /** By loudspeaker. */
  distortion: z.object({ left: z.array(harmonic), right: z.array(harmonic) }),
})
export type Quality = z.infer<typeof qualitySchema>

const LOWEST_HZ = 20
const NOISE_SECONDS = 0.11
const HALF_BAND = 2 ** (1 / 6)
/** A harmonic is shown where it is this many times the noise, and the loudspeaker within 25 dB of its best. */
const ABOVE_NOISE = 10
const PASS_BAND_SHARE = 3e-3

/** Places in the four responses, which run from the harmonics to the noise after the room has died away. */
export interface Landmarks {
  readonly sampleRateHz: number
  readonly exactToHz: number
  /** Null for a sweep that is not logarithmic, whose harmonics do not line up. */
  readonly riseSeconds: number | null
  readonly start: number
  readonly firstArrival: number
  readonly end: number
  readonly noiseStart: number
}

const CENTRES_HZ = Array.from({ length: 30 }, (_, band) => Number((25 * 2 ** (band / 3)).toPrecision(3)))

function frequenciesOf({ exactToHz }: Landmarks): number[] {
  return CENTRES_HZ.filter((centreHz) => centreHz * HALF_BAND <= exactToHz)
}

const decibels = (power: number): number => Math.round(10 * powerToDb(power)) / 10

/** The mean power in the band around `order` times each frequency; 0 past the top. */
type BandPowers = (order: number) => Float64Array

function bandPowers(samples: Float64Array, marks: Landmarks): BandPowers {
  const size = nextPowerOfTwo(Math.max(samples.length, marks.sampleRateHz / 6))
  const power = powerOf(fft(samples, size))
  return (order) =>
    Float64Array.from(frequenciesOf(marks), (frequencyHz) => {
      const band = { lowHz: (order * frequencyHz) / HALF_BAND, highHz: order * frequencyHz * HALF_BAND }
      const { first, last } = binsIn(band, size, marks.sampleRateHz)
      return band.highHz > marks.exactToHz ? 0 : sumOf(power.subarray(first, last + 1)) / (last - first + 1)
    })
}

export function qualityOf(paths: readonly Float64Array[], marks: Landmarks): Quality {
  const { start, end, noiseStart } = marks
  const noiseSamples = Math.round(NOISE_SECONDS * marks.sampleRateHz)
  const signals = paths.map((path) => bandPowers(path.subarray(start, end), marks))
  const noises = paths.map((path) =>
    bandPowers(faded(excerpt(path, noiseStart, noiseSamples), noiseSamples / 2, noiseSamples / 2), marks),
  )
  const [left, right] = SIDES.map((ear) => {
    const meanDb = (powers: readonly BandPowers[], gain: number): number[] =>
      Array.from(added([powers[ear](1), powers[ear + 2](1)]), (sum) => decibels((gain * sum) / 2))
    // A Hann window keeps 3/8 of the power.
    return { signalDb: meanDb(signals, 1), noiseDb: meanDb(noises, (end - start) / (0.375 * noiseSamples)) }
  })
  const distortion = SIDES.map((speaker) => {
    const own = <T>(all: readonly T[]): T[] => all.slice(2 * speaker, 2 * speaker + 2)
    const linear: BandPowers = (order) => added(own(signals).map((powers) => powers(order)))
    return harmonicsOf(own(paths), linear, marks)
  })
  return {
    frequenciesHz: frequenciesOf(marks),
    ears: { left, right },
    distortion: { left: distortion[0], right: distortion[1] },
  }
}

/** Harmonic k has a response of its own, L·ln k ahead of the linear one (Farina, 2000). */
function harmonicsOf(
  ears: readonly Float64Array[],
  linear: BandPowers,
  marks: Landmarks,
): z.infer<typeof harmonic>[] {
  const { sampleRateHz, riseSeconds } = marks
  if (riseSeconds === null) return []
  const rise = riseSeconds * sampleRateHz
  const noiseSamples = Math.round(NOISE_SECONDS * sampleRateHz)
  const least = PASS_BAND_SHARE * Math.max(...linear(1))
  return HARMONIC_ORDERS.map((order) => {
    const length = Math.round(rise * Math.log(order / (order - 1)) * (order === 2 ? 0.5 : 0.8))
    const fade = Math.round(0.05 * length)
    // The next sweep's bass wraps round to here. No harmonic is that low.
    const highPass = butterworth('high-pass', 8, LOWEST_HZ * order, sampleRateHz)
    const powersFrom = (from: number, count: number): Float64Array =>
      added(
        ears.map((response) => {
          const settled = filtered(excerpt(response, from - noiseSamples, noiseSamples + count), highPass)
          return bandPowers(faded(settled.subarray(noiseSamples), fade, fade), marks)(order)
        }),
      )
    const quiet = Math.min(length, noiseSamples)
    const noise = powersFrom(marks.noiseStart, quiet).map((power) => (power * length) / quiet)
    const powers = powersFrom(Math.round(marks.firstArrival - rise * Math.log(order)) - 2 * fade, length)
    const levelsDb = Array.from(linear(order), (reference, band) => {
      const floor = Math.max(...noise.subarray(Math.max(0, band - 1), band + 2))
      return reference > least && powers[band] > ABOVE_NOISE * floor
        ? decibels(powers[band] / reference)
        : null
    })
    return { order, levelsDb }
  })
}
