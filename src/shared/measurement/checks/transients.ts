import { energyOf, excerpt, peakOf } from '../../signal/audio'
import { butterworth, filtered } from '../../signal/butterworth'
import { movingAverage } from '../../signal/moving-average'
import { added, medianOf, peakIndex, perBlock, quantileOf, sumOf } from '../../signal/statistics'
import { smoothStep } from '../../signal/windows'
import { clockTime } from '../findings'
import type { Deconvolver, Recording } from '../responses/deconvolve'
import type { SweepResponse, SweepShape } from '../responses/sweep-response'

// Finds what happened during one sweep and is neither the room's answer to it, nor a harmonic, nor steady noise.

export interface Transient {
  /** A click comes from a tick in the room, or from lost or repeated frames. */
  readonly kind: 'click' | 'thump'
  /** Where in the recording it lies. */
  readonly sample: number
}

export function describeTransient({ kind, sample }: Transient, sampleRateHz: number): string {
  return `a ${kind} near ${clockTime(sample, sampleRateHz)}`
}

/** Higher harmonics are seldom loud, and lie too close together to be cut out one by one. */
export const HARMONIC_ORDERS = [2, 3, 4, 5]

/** Each looks for a block that stands `ratio` above its surroundings and holds `share` of the sweep's power. */
const DETECTORS = [
  { kind: 'click', blockSeconds: 0.00025, reachSeconds: 0.02, ratio: 40, share: 0.0005 },
  { kind: 'click', blockSeconds: 0.002, reachSeconds: 0.03, ratio: 25, share: 0.0002 },
  { kind: 'thump', blockSeconds: 0.04, reachSeconds: 0.6, ratio: 25, share: 0.001 },
] as const
/** Rumble and thumps lie below this, and a break in the waveform reaches far above it. */
const CLICKS_FROM_HZ = 1000
/** A thump starts with a click, which holds less than one part in this many of its energy. */
const THUMP_OVER_ITS_ONSET = 30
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
/** From here on, a sweep's third harmonic passes half the rate and folds back. */
const LATE_SWEEP_SHARE = 0.83
/** A moving average of this length follows only what lies under the sweep's 20 Hz. */
const INFRASOUND_SECONDS = 0.03
/** A click that comes in every period of the mains is a buzz, and a transient must stand this many times above that. */
const BUZZ_SECONDS = 0.02
const ABOVE_BUZZ = 3

export function findTransient(
  recording: Recording,
  sweep: SweepResponse,
  deconvolver: Deconvolver,
  shape: SweepShape,
): Transient | null {
  const { sampleRateHz, probeSamples } = deconvolver
  const { ears, peak, position } = sweep
  const power = {
    sweep: sweepPower(recording, position, probeSamples),
    noise: noiseAround(recording, position, position + probeSamples),
  }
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
    return { kind: loud ? 'thump' : kind, sample: position + index * block, energy: powers[index] * block }
  })
  const click = sharp ?? broad
  const isOnset = click && thump && thump.energy > THUMP_OVER_ITS_ONSET * click.energy
  return (isOnset ? thump : click) ?? thump ?? lateThump(sweep, sampleRateHz, shape)
}

/** The median over this many parts of a sweep keeps a loud thump from raising its own threshold. */
const SWEEP_PARTS = 9

/** The power, summed over the ears, while the sweep plays. One that is heard only in part counts by its loud part. */
function sweepPower({ channels, offsets }: Recording, position: number, probeSamples: number): number {
  const ears = channels.map((samples, ear) => {
    const block = Math.floor(probeSamples / SWEEP_PARTS)
    const energies = perBlock(excerpt(samples, Math.round(position), probeSamples), block)
    return energies.map((energy) => energy / block - offsets[ear] ** 2)
  })
  const parts = added(ears)
  return Math.max(medianOf(parts), 0.1 * parts.toSorted()[SWEEP_PARTS - 2])
}

/** Every sweep has a pause at least this long on either side, of which the quietest blocks are read. */
const PAUSE_SECONDS = 0.2
const PAUSE_BLOCKS = 5

/** The power, summed over the ears, in the quieter part of the pauses before `from` and after `to`. */
function noiseAround({ channels, offsets, sampleRateHz }: Recording, from: number, to: number): number {
  const block = Math.floor((PAUSE_SECONDS * sampleRateHz) / PAUSE_BLOCKS)
  const energies = [from - PAUSE_BLOCKS * block, to].flatMap((start) => {
    const ears = channels.map((samples, ear) => {
      const pause = excerpt(samples, Math.round(start), PAUSE_BLOCKS * block)
      for (let n = 0; n < pause.length; n++) pause[n] -= offsets[ear]
      return perBlock(pause, block)
    })
    return [...added(ears)]
  })
  return quantileOf(energies, 0.25) / block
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

/** A door or a footfall sounds in this band. */
const BASS = { lowHz: 35, highHz: 500 }
/** A block holds a cycle of the bass. It must swell by 20 dB, as beating modes do not, and reach −50 dB of all the bass. */
const LATE_BLOCK_SECONDS = 0.02
const LATE_RISE = 100
const LATE_SHARE = 1e-5

/**
 * A thump just below the sweep's frequency lands inside the response. It shows as bass that swells again after
 * the room has died down, and that lacks the treble of an echo.
 */
function lateThump(
  { ears, peak, position }: SweepResponse,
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
  // The thump is taken to lie near 100 Hz, which the sweep passes ln 5 rise times after its start.
  return { kind: 'thump', sample: position + riseSeconds * Math.log(5) * sampleRateHz + index * block }
}
