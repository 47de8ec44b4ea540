import { type Audio, energyOf, peakOf } from '../../signal/audio'
import { medianOf, perBlock, sumOf } from '../../signal/statistics'
import { BadTake, clockTime, SIDE_NAMES } from '../findings'

// Faults that show in the raw samples.

export const DROPOUT_REMEDY =
  'Against lost frames, close other programs, and use a larger buffer or another USB port.'

export function deadMicrophone(ear: number, ears: number): BadTake {
  const name = ears === 1 ? 'microphone' : `${SIDE_NAMES[ear]} ear’s microphone`
  const message = `The ${name} gives no signal. Check its cable, its power and its input channel.`
  return new BadTake('no-signal', message)
}

export function requireSound({ channels, sampleRateHz }: Audio): void {
  for (const samples of channels) {
    if (Number.isFinite(sumOf(samples))) continue
    const first = samples.findIndex((value) => !Number.isFinite(value))
    const place = clockTime(first, sampleRateHz)
    throw new BadTake('dropout', `The recording is damaged: at ${place} it holds no number. Record it again.`)
  }
  const peaks = channels.map(peakOf)
  if (peaks.every((peak) => peak === 0)) {
    throw new BadTake(
      'no-signal',
      'The recording holds nothing but zeros. The system has probably denied permission to use the microphone: ' +
        'allow it in the privacy settings, and check that the input is not muted.',
    )
  }
  if (peaks.includes(0)) throw deadMicrophone(peaks.indexOf(0), channels.length)
}

/** A converter's constant offset. The median keeps the sweeps' own bass out of it. */
export function offsetOf(samples: Float64Array, sampleRateHz: number): number {
  const block = Math.round(sampleRateHz / 10)
  return medianOf(perBlock(samples, block, sumOf)) / block
}

/** This is the step of 24 bits, which is fine enough for floats too. */
const FINEST_QUANTUM = 2 ** -23

/** The step between the values that a sample can take. */
function quantumOf(samples: Float64Array): number {
  let smallest = Infinity
  for (let n = 1; n < samples.length && smallest > FINEST_QUANTUM; n++) {
    const step = Math.abs(samples[n] - samples[n - 1])
    if (step > 0 && step < smallest) smallest = step
  }
  return Math.max(FINEST_QUANTUM, Math.min(smallest, 2 ** -7))
}

/** Widths of the top slice of amplitudes, as shares of the peak. The wide one sees clipping under later noise. */
const SLICE_WIDTHS = [1e-5, 1e-3, 1e-2]

/**
 * Clipping piles samples up at one amplitude, which need not be full scale, and a float recording may pass full
 * scale unharmed. An unclipped sine has as many samples in its top slice as in the three slices below.
 */
export function isClipped(samples: Float64Array): boolean {
  const quantum = quantumOf(samples)
  let [highest, lowest] = [0, 0]
  for (let n = 0; n < samples.length; n++) {
    if (samples[n] > highest) highest = samples[n]
    else if (samples[n] < lowest) lowest = samples[n]
  }
  const sides = [highest, -lowest].map((peak) => ({ peak, depths: [] as number[] }))
  for (let n = 0; n < samples.length; n++) {
    if (samples[n] > 0.9 * highest) sides[0].depths.push(highest - samples[n])
    else if (samples[n] < 0.9 * lowest) sides[1].depths.push(samples[n] - lowest)
  }
  return sides.some(({ peak, depths }) =>
    SLICE_WIDTHS.some((share) => {
      const width = Math.max(share * peak, 1.5 * quantum)
      const top = depths.filter((depth) => depth <= width).length
      const below = depths.filter((depth) => depth > width && depth <= 4 * width).length
      return 4 * width < 0.1 * peak && top >= (peak > 0.999 && peak <= 1 ? 3 : 6) + 3 * below
    }),
  )
}

export function clipping(): BadTake {
  return new BadTake(
    'clipping',
    'The recording is clipped. Turn the microphone gain or the sweep level down by 6 dB or more, and measure again.',
  )
}

/** Sound breaks off abruptly if its slope in this many samples at a hole's edge is like that of the longer stretch. */
const EDGE_SAMPLES = 8
const SURROUNDING_SAMPLES = 256
/** The chance that noise alone gives a run of zeros that is called a dropout, as a power of ten. */
const LOG_CHANCE = -14

/** Describes the first exact zeros that break into the sound between samples `from` and `to`. */
export function findHole({ channels, sampleRateHz }: Audio, from: number, to: number): string | null {
  for (const samples of channels) {
    const quantum = quantumOf(samples.subarray(Math.max(0, from), to))
    const slope = (start: number, count: number): number => {
      const part = samples.subarray(Math.max(0, start), start + count)
      return Math.sqrt(energyOf(part.map((value, n) => (n ? value - part[n - 1] : 0))) / count)
    }
    let start = samples.indexOf(0, Math.max(0, Math.round(from)))
    for (let end; start >= 0 && start < to; start = samples.indexOf(0, end)) {
      for (end = start; samples[end] === 0;) end++
      if (end - start < 2) continue
      const [before, after] = [slope(start - EDGE_SAMPLES, EDGE_SAMPLES), slope(end, EDGE_SAMPLES)]
      const steps = Math.min(before, after) / quantum
      if (steps < 2 || (end - start) * Math.log10(1 / steps) > LOG_CHANCE) continue
      // Sound that fades into digital silence is no dropout.
      const abrupt =
        before > 0.2 * slope(start - SURROUNDING_SAMPLES, SURROUNDING_SAMPLES) &&
        after > 0.2 * slope(end, SURROUNDING_SAMPLES)
      if (abrupt)
        return `${end - start} frames at ${clockTime(start, sampleRateHz)} were lost and replaced by zeros.`
    }
  }
  return null
}
