import { Refusal } from '../refusal'

/** Channels of equal length, where 1 is full scale. */
export interface Audio {
  readonly sampleRateHz: number
  readonly channels: readonly Float64Array[]
}

export function framesOf(audio: Audio): number {
  return audio.channels[0]?.length ?? 0
}

export function peakOf(samples: ArrayLike<number>): number {
  let peak = 0
  for (let n = 0; n < samples.length; n++) {
    const size = Math.abs(samples[n])
    // This is several times faster than `Math.max` alone, which still passes a NaN on.
    if (!(size <= peak)) peak = Math.max(peak, size)
  }
  return peak
}

export function energyOf(samples: ArrayLike<number>): number {
  let energy = 0
  for (let n = 0; n < samples.length; n++) energy += samples[n] * samples[n]
  return energy
}

/** `length` samples from `start` on, with zeros wherever that runs past either end. */
export function excerpt(samples: Float64Array, start: number, length: number): Float64Array {
  const result = new Float64Array(length)
  const from = Math.max(0, start)
  const to = Math.min(samples.length, start + length)
  if (to > from) result.set(samples.subarray(from, to), from - start)
  return result
}

/** The one rate that all `items` have. `what` names them in the error, as in "The plants". */
export function commonRate(what: string, items: readonly { readonly sampleRateHz: number }[]): number {
  const rates = [...new Set(items.map((item) => item.sampleRateHz))]
  if (rates.length > 1) {
    throw new Refusal(`${what} must have one sample rate; found ${rates.join(' Hz and ')} Hz.`)
  }
  return rates[0]
}
