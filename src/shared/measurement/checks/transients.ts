import { energyOf, peakOf } from '../../signal/audio'
import { butterworth, filtered } from '../../signal/butterworth'
import { movingAverage } from '../../signal/moving-average'
import { added, medianOf, peakIndex, perBlock, quantileOf, sumOf } from '../../signal/statistics'
import { smoothStep } from '../../signal/windows'
import type { Deconvolver } from '../responses/deconvolve'

// Finds what happened during one sweep and is neither the room's answer to it, nor a harmonic, nor steady noise.

export interface Transient {
  /** A click is what lost or repeated frames make. */
  readonly kind: 'click' | 'thump'
  /** From the sweep's start. */
  readonly atSeconds: number
}

export interface SweepShape {
  /** The time in which the frequency rises by a factor e. Harmonic k arrives `riseSeconds`·ln k early. */
  readonly riseSeconds: number
  /** The response lies from this long before its peak to `spanSeconds` after it. */
  readonly leadSeconds: number
  readonly spanSeconds: number
  /** From its start to the next sweep's. */
  readonly periodSeconds: number
}

export const HARMONIC_ORDERS = [2, 3, 4, 5]

/** Each looks for a block that stands `ratio` above its surroundings and holds `share` of the sweep's power. */
const DETECTORS = [
  { kind: 'click', blockSeconds: 0.00025, reachSeconds: 0.02, ratio: 40, share: 0.005 },
  { kind: 'click', blockSeconds: 0.002, reachSeconds: 0.03, ratio: 25, share: 0.002 },
  { kind: 'thump', blockSeconds: 0.04, reachSeconds: 0.6, ratio: 25, share: 0.003 },
] as const
const CLICKS_FROM_HZ = 1000
/** A click this many times the sweep's power cannot have been cut out of the sweep. */
const LOUDER_THAN_A_DROPOUT = 30

/**
 * A transient must outdo the harmonics by a margin. What is left of them swells at an ear's resonance, and late in
 * the sweep a digital limiter's fold back in short bursts. The cap keeps a thump from excusing itself.
 */
const ABOVE_HARMONICS = {
  click: { margin: 0, cap: 0 },
  thump: { margin: 15, cap: 0.2 },
  late: { margin: 100, cap: 2 },
}
const LATE_SWEEP_SHARE = 0.83
const INFRASOUND_SECONDS = 0.03
/** One period of the mains: a click that comes this often is a buzz. */
const BUZZ_SECONDS = 0.02
const ABOVE_BUZZ = 3

export function findTransient(
  ears: readonly Float64Array[],
  peak: number,
  power: { readonly sweep: number; readonly noise: number },
  deconvolver: Deconvolver,
  shape: SweepShape,
): Transient | null {
  const { sampleRateHz, probeSamples } = deconvolver
  const residuals = ears.map((response) =>
    deconvolver.replay(unexplained(response, peak, sampleRateHz, shape)),
  )
  const endSeconds = Math.min(probeSamples / sampleRateHz + shape.spanSeconds, shape.periodSeconds - 0.04)
  const harmonics = harmonicShare(ears, peak, sampleRateHz, shape)
  const highPass = butterworth('high-pass', 2, CLICKS_FROM_HZ, sampleRateHz)
  const bands = { click: residuals.map((samples) => filtered(samples, highPass)), thump: residuals }
  const [sharp, broad, thump] = DETECTORS.map(({ kind, blockSeconds, reachSeconds, ratio, share }) => {
    const block = Math.max(8, Math.round(blockSeconds * sampleRateHz))
    const powers = added(bands[kind].map((samples) => perBlock(samples, block))).map((sum) => sum / block)
    const end = Math.min(powers.length, Math.floor((endSeconds * sampleRateHz) / block))
    const periods = perBlock(powers.subarray(0, end), Math.ceil(BUZZ_SECONDS / blockSeconds), peakOf)
    // The cuts take hum and rumble out of most of a short sweep, and what they leave would pass for a thump.
    const steady = kind === 'click' ? ABOVE_BUZZ * quantileOf(periods, 0.85) : ratio * power.noise
    const least = (index: number): number => {
      const { margin, cap } = ABOVE_HARMONICS[index * block > LATE_SWEEP_SHARE * probeSamples ? 'late' : kind]
      return Math.max(Math.max(share, Math.min(cap, margin * harmonics)) * power.sweep, steady)
    }
    const index = outstanding(powers, end, Math.round(reachSeconds / blockSeconds), ratio, least)
    if (index < 0) return null
    const loud = powers[index] > LOUDER_THAN_A_DROPOUT * power.sweep
    return { kind: loud ? 'thump' : kind, atSeconds: (index * block) / sampleRateHz }
  })
  return sharp ?? broad ?? thump ?? lateThump(ears, peak, sampleRateHz, shape)
}

/** Where a harmonic lies, in seconds from the response's peak. */
function harmonicSpan(order: number, riseSeconds: number): [from: number, to: number] {
  return [riseSeconds * (-Math.log(order) - 0.03), riseSeconds * (-Math.log(order) + 0.15)]
}

function harmonicShare(
  ears: readonly Float64Array[],
  peak: number,
  sampleRateHz: number,
  shape: SweepShape,
): number {
  const energyIn = (span: readonly number[]): number => {
    const [from, to] = span.map((seconds) => Math.max(0, peak + seconds * sampleRateHz))
    return sumOf(ears.map((response) => energyOf(response.subarray(from, to))))
  }
  const harmonics = HARMONIC_ORDERS.map((order) => energyIn(harmonicSpan(order, shape.riseSeconds)))
  return sumOf(harmonics) / energyIn([-shape.leadSeconds, shape.spanSeconds]) || 0
}

/** The response with the room's answer and the first harmonics cut out. */
function unexplained(
  response: Float64Array,
  peak: number,
  sampleRateHz: number,
  shape: SweepShape,
): Float64Array {
  const { riseSeconds, leadSeconds, spanSeconds } = shape
  // Infrasound goes first, or the edges of the cuts would turn it into thumps.
  const rest = movingAverage(response, Math.min(leadSeconds, INFRASOUND_SECONDS) * sampleRateHz)
  for (let n = 0; n < rest.length; n++) rest[n] = response[n] - rest[n]
  const cut = (fromSeconds: number, toSeconds: number, fadeSeconds: number): void => {
    const [from, to] = [fromSeconds, toSeconds].map((seconds) => Math.round(peak + seconds * sampleRateHz))
    const fade = Math.ceil(fadeSeconds * sampleRateHz)
    rest.fill(0, Math.max(0, from), Math.max(0, to))
    for (let n = 0; n < fade; n++) {
      if (from - 1 - n >= 0) rest[from - 1 - n] *= smoothStep(n / fade)
      if (to + n >= 0 && to + n < rest.length) rest[to + n] *= smoothStep(n / fade)
    }
  }
  cut(-leadSeconds, spanSeconds, 0.005)
  for (const order of HARMONIC_ORDERS) cut(...harmonicSpan(order, riseSeconds), 0.003)
  return rest
}

/** The strongest block before `end` that stands out from the blocks on both sides of it, or −1. */
function outstanding(
  powers: Float64Array,
  end: number,
  reach: number,
  ratio: number,
  least: (index: number) => number,
): number {
  const floor = ratio * medianOf(powers.subarray(0, end))
  let found = -1
  for (let start = 1; start < end; start += reach) {
    const index = peakIndex(powers, start, Math.min(end, start + reach))
    if (powers[index] <= Math.max(floor, least(index), powers[found] ?? 0)) continue
    const sides = [powers.subarray(Math.max(0, index - reach), index), powers.subarray(index, index + reach)]
    // Near the start there is too little on the left for a median to look past the thump itself.
    const levels = sides.map((side) => (side.length < 5 ? Math.min(...side) : medianOf(side)))
    if (powers[index] > ratio * Math.max(...levels)) found = index
  }
  return found
}

const BASS = { lowHz: 35, highHz: 500 }
const LATE_BLOCK_SECONDS = 0.02
const LATE_RISE = 100
const LATE_SHARE = 3e-4

/**
 * A thump just below the sweep's frequency lands inside the response. It shows as bass that swells again after
 * the room has died down, and that lacks the treble of an echo.
 */
function lateThump(
  ears: readonly Float64Array[],
  peak: number,
  sampleRateHz: number,
  { riseSeconds, spanSeconds }: SweepShape,
): Transient | null {
  const block = Math.round(LATE_BLOCK_SECONDS * sampleRateHz)
  const parts = ears.map((response) =>
    response.subarray(peak - (block >> 1), peak + spanSeconds * sampleRateHz),
  )
  const swellOf = (energies: Float64Array): Float64Array => {
    let quietest = Infinity
    return energies.map((energy, n) => {
      if (n >= 4) quietest = Math.min(quietest, sumOf(energies.subarray(n - 3, n)) / 3)
      return energy > LATE_SHARE * sumOf(energies) ? energy / quietest : 0
    })
  }
  const sections = [
    ...butterworth('high-pass', 2, BASS.lowHz, sampleRateHz),
    ...butterworth('low-pass', 2, BASS.highHz, sampleRateHz),
  ]
  const bass = added(parts.map((part) => perBlock(filtered(part, sections), block)))
  const whole = added(parts.map((part) => perBlock(part, block)))
  const swell = swellOf(bass)
  const index = peakIndex(swell)
  const bassShare = (from: number, to: number): number =>
    sumOf(bass.subarray(from, to)) / sumOf(whole.subarray(from, to))
  if (!(swell[index] > LATE_RISE) || bassShare(index - 1, index + 1) < Math.min(0.3, 4 * bassShare(0, 2)))
    return null
  return { kind: 'thump', atSeconds: riseSeconds * Math.log(5) + index * LATE_BLOCK_SECONDS }
}
