import { seededRandom } from './random'

const LOWEST_POLE_HZ = 8
/** One pole and one zero per octave leave a ripple below 0.1 dB. */
const POLE_RATIO = 2
/** In radians per sample. */
const HIGHEST_CORNER = 8
const TOP_ZERO = -0.08
const SETTLING_SECONDS = 0.1

/** Overwrites `samples` with the noise's next samples. */
export type FillNoise = (samples: Float32Array | Float64Array) => void

/**
 * Endless noise that falls by 3 dB per octave from 20 Hz up, with the long-term level `rms`. White noise passes
 * first-order sections whose poles and zeros alternate, evenly spaced in log frequency. The same seed gives the
 * same noise, however it is cut into blocks.
 */
export function createPinkNoise(sampleRateHz: number, rms: number, seed: number): FillNoise {
  // A root at exp(−corner) acts as an analogue one at that corner and at all its aliases. The aliases lift the top
  // octave by up to 2 dB, which one more zero takes away.
  const lowest = (2 * Math.PI * LOWEST_POLE_HZ) / sampleRateHz
  const corners: number[] = []
  for (let corner = lowest; corner < HIGHEST_CORNER; corner *= POLE_RATIO) corners.push(corner)
  const poles = Float64Array.from([...corners.map((corner) => Math.exp(-corner)), 0])
  const zeros = Float64Array.from([
    ...corners.map((corner) => Math.exp(-corner * Math.sqrt(POLE_RATIO))),
    TOP_ZERO,
  ])
  const state = new Float64Array(poles.length)

  function step(value: number): number {
    for (let section = 0; section < state.length; section++) {
      const result = value + state[section]
      state[section] = poles[section] * result - zeros[section] * value
      value = result
    }
    return value
  }

  const settling = Math.ceil(SETTLING_SECONDS * sampleRateHz)
  let powerGain = 0
  for (let n = 0; n < settling; n++) powerGain += step(n === 0 ? 1 : 0) ** 2
  // Uniform numbers have a variance of 1/12, and the filter makes them nearly Gaussian.
  const scale = rms * Math.sqrt(12 / powerGain)
  const random = seededRandom(seed)
  const fill: FillNoise = (samples) => {
    for (let n = 0; n < samples.length; n++) samples[n] = step(scale * (random() - 0.5))
  }
  fill(new Float64Array(settling))
  return fill
}
