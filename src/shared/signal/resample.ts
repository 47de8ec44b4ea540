import { type Audio, framesOf, peakOf } from './audio'
import { lengthOf, mapPaths, type PathKind, type PathSet } from './paths'
import { powerOfAll } from './spectrum'
import { kaiser, sinc } from './windows'

// A windowed sinc: flat within 0.001 dB to 0.45 of the lower rate, and 100 dB down from 0.55 of it.
export const HALF_WIDTH = 36
const KAISER_BETA = 10.5
const STEPS_PER_SAMPLE = 1024

let kernelTable: Float64Array | undefined

function kernel(): Float64Array {
  return (kernelTable ??= Float64Array.from({ length: HALF_WIDTH * STEPS_PER_SAMPLE + 2 }, (_, index) => {
    const x = index / STEPS_PER_SAMPLE
    return sinc(x) * kaiser(x / HALF_WIDTH, KAISER_BETA)
  }))
}

/**
 * Reads the band-limited signal behind `samples` at `start + n·step`, for n below `length`. Positions may be
 * fractional or lie outside the signal. A step above 1 lowers the cut-off to match. A caller that must not allocate
 * gives its own `result`.
 */
export function interpolate(
  samples: Float64Array,
  start: number,
  step: number,
  length: number,
  result: Float64Array = new Float64Array(length),
): Float64Array {
  const table = kernel()
  const cutoff = Math.min(1, 1 / step)
  const reach = HALF_WIDTH / cutoff
  for (let n = 0; n < length; n++) {
    const position = start + n * step
    const last = Math.min(samples.length - 1, Math.floor(position + reach))
    let sum = 0
    for (let m = Math.max(0, Math.ceil(position - reach)); m <= last; m++) {
      const place = Math.abs(m - position) * cutoff * STEPS_PER_SAMPLE
      const index = place | 0
      sum += samples[m] * (table[index] + (place - index) * (table[index + 1] - table[index]))
    }
    result[n] = sum * cutoff
  }
  return result
}

/** The same sound at another rate, with the same amplitude and time origin. */
export function resampleAudio(audio: Audio, sampleRateHz: number): Audio {
  if (audio.sampleRateHz === sampleRateHz) return audio
  const step = audio.sampleRateHz / sampleRateHz
  const length = Math.ceil(framesOf(audio) / step)
  return { sampleRateHz, channels: audio.channels.map((samples) => interpolate(samples, 0, step, length)) }
}

/**
 * The same frequency responses at another rate. A response that starts at once rings before time zero when it
 * is resampled, and cutting that off would change its gain. So all paths move later by
 * `addedDelaySamples` (at the new rate), which is 0 when they start late enough.
 */
export function resamplePaths<Kind extends PathKind>(
  set: PathSet<Kind>,
  sampleRateHz: number,
): PathSet<Kind> & { readonly addedDelaySamples: number } {
  if (set.sampleRateHz === sampleRateHz) return { ...set, addedDelaySamples: 0 }
  const step = set.sampleRateHz / sampleRateHz
  const margin = Math.ceil(HALF_WIDTH * Math.max(1, 1 / step))
  const inner = Math.ceil(lengthOf(set) / step)
  const wide = mapPaths({ ...set, sampleRateHz }, (samples) =>
    interpolate(samples, -margin * step, step, inner + 2 * margin).map((value) => value * step),
  )
  // The ringing is kept wherever any path is within 100 dB of the largest sample.
  const powers = powerOfAll(wide.paths.flat())
  const floor = 1e-10 * peakOf(powers)
  const isAudible = (power: number): boolean => power >= floor
  const start = Math.min(powers.findIndex(isAudible), margin)
  const end = Math.max(powers.findLastIndex(isAudible) + 1, margin + inner)
  return { ...mapPaths(wide, (samples) => samples.slice(start, end)), addedDelaySamples: margin - start }
}
