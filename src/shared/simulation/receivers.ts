import { type Point, SPEED_OF_SOUND_M_PER_S } from '../geometry'
import { fft, nextPowerOfTwo, type Spectrum } from '../signal/fft'
import { onsetOf } from '../signal/onset'
import { DIRECT_SHARE } from '../signal/sidedness'
import { addProduct, multiplyBy, powerAt } from '../signal/spectrum'
import { smoothStep } from '../signal/windows'
import { secondOrder } from './drivers'
import { frequenciesOf, type FrequencyGrid, setDelay, zerosOn } from './frequency-grid'
import { blendFor, type Ear, hrirAt } from './hrir'
import type { HrirSet } from '../signal/hrir-set'
import { dot, norm } from './vectors'

/** A microphone on the head, or in its place. Coordinates turn with the head. */
export interface Receiver {
  readonly position: Point
  /** Writes the response to a source in `direction`, delayed and scaled, into `target`, and returns that. */
  readonly respond: (target: Spectrum, direction: Point, delayS: number, gain: number) => Spectrum
}

const EAR_OFFSET_M = 0.09
const OVERSAMPLING = 8
/** The top of the band fades out, or a fractional delay would ring for ever. */
const TOP_FADE_SHARE = 0.09

/** The simulation holds nothing above this. */
export function topFrequencyHz(head: HrirSet, sampleRateHz: number): number {
  return Math.min(head.sampleRateHz, sampleRateHz) / 2
}

/** The simulation is flat up to this. */
export function usableFrequencyHz(head: HrirSet, sampleRateHz: number): number {
  return (1 - TOP_FADE_SHARE) * topFrequencyHz(head, sampleRateHz)
}

function topFade(head: HrirSet, grid: FrequencyGrid): Spectrum {
  const topHz = topFrequencyHz(head, grid.sampleRateHz)
  const re = frequenciesOf(grid).map((hz) => smoothStep((1 - hz / topHz) / TOP_FADE_SHARE))
  return { ...zerosOn(grid), re }
}

/**
 * The frequency response of `samples` at any frequencies below half their rate, by cubic interpolation in an
 * oversampled transform. That serves every rate without resampling, and errs by about −80 dB.
 */
function responseAt(samples: Float64Array, sampleRateHz: number, frequenciesHz: Float64Array): Spectrum {
  const size = nextPowerOfTwo(OVERSAMPLING * samples.length)
  const whole = fft(samples, size)
  const [re, im] = [whole.re, whole.im].map((values) => {
    const result = new Float64Array(frequenciesHz.length)
    for (let k = 0; k < result.length; k++) {
      const place = Math.min(0.5, frequenciesHz[k] / sampleRateHz) * size
      const bin = Math.max(1, Math.min(size / 2 - 2, Math.floor(place)))
      const x = place - bin
      result[k] =
        (x * (x - 1) * ((x + 1) * values[bin + 2] - (x - 2) * values[bin - 1])) / 6 +
        ((x + 1) * (x - 2) * ((x - 1) * values[bin] - x * values[bin + 1])) / 2
    }
    return result
  })
  return { re, im }
}

/** Sound is `speedRatio` times as fast as when the head was measured, which shortens its responses alike. */
export function earReceiver(head: HrirSet, ear: Ear, grid: FrequencyGrid, speedRatio = 1): Receiver {
  const headRateHz = speedRatio * head.sampleRateHz
  const frequenciesHz = frequenciesOf(grid)
  const fade = topFade(head, grid)
  const delay = zerosOn(grid)
  const measured: Spectrum[] = []
  return {
    position: { xM: 0, yM: ear === 'left' ? EAR_OFFSET_M : -EAR_OFFSET_M, zM: 0 },
    respond(target, direction, delayS, gain) {
      target.re.fill(0)
      target.im.fill(0)
      for (const { index, weight, delaySamples } of blendFor(head, direction, ear)) {
        measured[index] ??= multiplyBy(
          responseAt(head.directions[index][ear], headRateHz, frequenciesHz),
          fade,
        )
        setDelay(delay, grid, delayS + delaySamples / headRateHz, gain * weight)
        addProduct(target, measured[index], delay)
      }
      return target
    },
  }
}

/** KEMAR's responses include the loudspeaker that they were measured with, whose bass ends about here. */
const SPEAKER_CUTOFF_HZ = 120
/** Low enough for a head to change little, and above that cut-off. */
const LEVEL_MATCH_HZ = 300

/** When the head hears a source ahead, and how loud in the bass. */
function fromAhead(head: HrirSet): { leadS: number; gain: number } {
  const ahead = hrirAt(head, 0, 0).left
  return {
    leadS: onsetOf([ahead], DIRECT_SHARE) / head.sampleRateHz,
    gain: Math.sqrt(powerAt(responseAt(ahead, head.sampleRateHz, Float64Array.of(LEVEL_MATCH_HZ)), 0)),
  }
}

/** An omnidirectional microphone at the centre, with the delay and bass level that the head has from ahead. */
export function omniReceiver(head: HrirSet, grid: FrequencyGrid): Receiver {
  const { leadS, gain } = fromAhead(head)
  const response = multiplyBy(topFade(head, grid), secondOrder('high-pass', SPEAKER_CUTOFF_HZ, grid))
  return {
    position: { xM: 0, yM: 0, zM: 0 },
    respond: (target, _, delayS, scale) =>
      multiplyBy(setDelay(target, grid, leadS + delayS, gain * scale), response),
  }
}

/**
 * A receiver at the same place for drivers that play only bass, which the head's responses lack. A head that is small
 * beside the wave casts no shadow, and delays the sound as if its ears lay half as far out again.
 */
export function bassReceiver(head: HrirSet, { position }: Receiver, grid: FrequencyGrid): Receiver {
  const { leadS, gain } = fromAhead(head)
  return {
    position,
    respond(target, direction, delayS, scale) {
      const soonerS = (1.5 * dot(position, direction)) / norm(direction) / SPEED_OF_SOUND_M_PER_S
      return setDelay(target, grid, leadS + delayS - soonerS, gain * scale)
    },
  }
}
