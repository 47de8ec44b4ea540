import { type Point, pointAt } from '../geometry'
import { Refusal } from '../refusal'
import { peakOf } from '../signal/audio'
import { fft, ifft, nextPowerOfTwo } from '../signal/fft'
import { interpolate } from '../signal/resample'
import type { Hrir, HrirSet } from '../signal/hrir-set'
import { type Neighbour, triangulate } from './triangulation'

export type Ear = 'left' | 'right'

/** A response begins where its envelope first reaches this share of the peak. */
const ONSET_SHARE = 0.25
const ONSET_STEPS_PER_SAMPLE = 8
/** Samples, at the lower rate, that resampling needs before an onset for its ringing. */
const RINGING_SAMPLES = 16

/**
 * In samples, with a fraction. It is read from the envelope, because a threshold on the waveform jumps from
 * lobe to lobe of a response that rings before its peak.
 */
function onsetOf(samples: Float64Array): number {
  const { re, im } = fft(samples, nextPowerOfTwo(Math.max(4, samples.length)))
  const quadrature = ifft({ re: im, im: re.map((value) => -value) })
  const envelope = (a: Float64Array, b: Float64Array): Float64Array =>
    a.map((value, n) => Math.sqrt(value * value + b[n] * b[n]))
  const coarse = envelope(samples, quadrature)
  const threshold = ONSET_SHARE * peakOf(coarse)
  const start = coarse.findIndex((value) => value >= threshold) - 1
  const between = (signal: Float64Array): Float64Array =>
    interpolate(signal, start, 1 / ONSET_STEPS_PER_SAMPLE, ONSET_STEPS_PER_SAMPLE + 1)
  const fine = envelope(between(samples), between(quadrature))
  const above = fine.findIndex((value) => value >= threshold)
  if (above <= 0) return start + 1
  const overshoot = (fine[above] - threshold) / (fine[above] - fine[above - 1])
  return start + (above - overshoot) / ONSET_STEPS_PER_SAMPLE
}

/** The measured responses that stand for one ear in one direction. */
export interface Blend {
  readonly parts: readonly (Neighbour & { readonly onsetSamples: number })[]
  /** The weighted mean of theirs. Each part is moved here first, or their sum would be a comb filter. */
  readonly onsetSamples: number
}

const prepared = new WeakMap<
  HrirSet,
  { neighboursOf: (direction: Point) => Neighbour[]; onsets: Record<Ear, number[]> }
>()

export function blendFor(head: HrirSet, direction: Point, ear: Ear): Blend {
  let known = prepared.get(head)
  if (!known) {
    if (head.directions.length === 0) throw new Refusal('The set of head-related responses is empty.')
    const points = head.directions.map(({ azimuthDeg, elevationDeg }) => pointAt(azimuthDeg, elevationDeg, 1))
    known = { neighboursOf: triangulate(points), onsets: { left: [], right: [] } }
    prepared.set(head, known)
  }
  const onsets = known.onsets[ear]
  const parts = known.neighboursOf(direction).map(({ index, weight }) => ({
    index,
    weight,
    onsetSamples: (onsets[index] ??= onsetOf(head.directions[index][ear])),
  }))
  return { parts, onsetSamples: parts.reduce((sum, part) => sum + part.weight * part.onsetSamples, 0) }
}

/**
 * The responses from any direction, with the set's rate, length and time origin. A measured direction comes
 * back as it is. Where the set has nothing, as above a horizontal ring, its nearest edge stands in.
 */
export function hrirAt(head: HrirSet, azimuthDeg: number, elevationDeg: number): Hrir {
  const response = (ear: Ear): Float64Array => {
    const { parts, onsetSamples } = blendFor(head, pointAt(azimuthDeg, elevationDeg, 1), ear)
    if (parts.length === 1) return head.directions[parts[0].index][ear].slice()
    const sum = new Float64Array(head.directions[0][ear].length)
    for (const part of parts) {
      const samples = head.directions[part.index][ear]
      const aligned = interpolate(samples, part.onsetSamples - onsetSamples, 1, sum.length)
      for (let n = 0; n < sum.length; n++) sum[n] += part.weight * aligned[n]
    }
    return sum
  }
  return { azimuthDeg, elevationDeg, left: response('left'), right: response('right') }
}

const resampled = new WeakMap<HrirSet, Map<number, HrirSet>>()

/**
 * The same frequency responses at another rate, worked out once per set and rate. If any response starts too
 * early to ring before its onset, all move later together.
 */
export function hrirSetAtRate(head: HrirSet, sampleRateHz: number): HrirSet {
  if (head.sampleRateHz === sampleRateHz) return head
  const rates = resampled.get(head) ?? new Map<number, HrirSet>()
  const set = rates.get(sampleRateHz) ?? resampleSet(head, sampleRateHz)
  resampled.set(head, rates.set(sampleRateHz, set))
  return set
}

function resampleSet(head: HrirSet, sampleRateHz: number): HrirSet {
  const step = head.sampleRateHz / sampleRateHz
  const earliest = head.directions.reduce(
    (first, { left, right }) => Math.min(first, onsetOf(left), onsetOf(right)),
    Infinity,
  )
  const lead = Math.max(0, Math.ceil(RINGING_SAMPLES * Math.max(1, step) - earliest))
  const convert = (samples: Float64Array): Float64Array =>
    interpolate(samples, -lead, step, Math.ceil((samples.length + lead) / step)).map((value) => value * step)
  return {
    ...head,
    sampleRateHz,
    directions: head.directions.map((hrir) => ({
      ...hrir,
      left: convert(hrir.left),
      right: convert(hrir.right),
    })),
  }
}
