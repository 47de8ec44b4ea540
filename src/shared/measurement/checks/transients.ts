import { energyOf, excerpt, peakOf } from '../../signal/audio'
import { butterworth, filtered } from '../../signal/butterworth'
import { movingAverage } from '../../signal/moving-average'
import { times } from '../../signal/spectrum'
import { added, medianOf, peakIndex, perBlock, quantileOf, sumOf } from '../../signal/statistics'
import { smoothStep } from '../../signal/windows'
import { clockTime } from '../findings'
import type { Recording } from '../responses/deconvolve'
import type { DeconvolvedTake, SweepResponse } from '../responses/sweep-response'
import type { RawTake } from '../responses/take'

// Finds what happened during one sweep and is neither the room's answer to it, nor a harmonic, nor steady noise. Those
// are cut out of the response, and the rest is played back under the sweep, which puts each event at its own time.

export interface Transient {
  /** A click comes from a tick in the room, or from lost or repeated frames. A gap was not played. */
  readonly kind: 'click' | 'thump' | 'gap'
  /** Where in the recording it lies. */
  readonly sample: number
}

export function describeTransient({ kind, sample }: Transient, sampleRateHz: number): string {
  return `a ${kind} near ${clockTime(sample, sampleRateHz)}`
}

/** Higher harmonics are seldom loud, and lie too close together to be cut out one by one. */
export const HARMONIC_ORDERS = [2, 3, 4, 5]

interface Detector {
  readonly blockSeconds: number
  /** A block must have `ratio` times the power of those within `reachSeconds`, and `share` of the sweep's power. */
  readonly reachSeconds: number
  readonly ratio: number
  readonly share: number
}

/** A break in the waveform is over at once, a tick or a reverberant click takes milliseconds, and a thump a few cycles. */
const SHARP_CLICK: Detector = { blockSeconds: 0.00025, reachSeconds: 0.02, ratio: 40, share: 0.0005 }
const BROAD_CLICK: Detector = { blockSeconds: 0.002, reachSeconds: 0.03, ratio: 25, share: 0.0002 }
const THUMP: Detector = { blockSeconds: 0.04, reachSeconds: 0.6, ratio: 25, share: 0.001 }
/** Rumble and thumps lie below this, and a break in the waveform reaches far above it. */
const CLICKS_FROM_HZ = 1000
/** A thump starts with a click, which holds less than one part in this many of its energy. */
const THUMP_OVER_ITS_ONSET = 30
/** A click this many times the sweep's power cannot have been cut out of the sweep. */
const LOUDER_THAN_A_DROPOUT = 30

/**
 * What the cuts leave of the harmonics swells at an ear's resonance, and late in the sweep a digital limiter's harmonics
 * fold back in short bursts. So a thump, and anything late, must have `margin` times their share of the sweep's power.
 * No more than `cap` is asked, because a transient also counts towards the harmonics and would excuse itself.
 */
const ABOVE_HARMONICS = { thump: { margin: 15, cap: 0.2 }, late: { margin: 100, cap: 2 } }
/** From here on, a sweep's third harmonic passes half the rate and folds back. */
const LATE_SWEEP_SHARE = 0.83
/** A moving average of this length follows only what lies under the sweep's 20 Hz. */
const INFRASOUND_SECONDS = 0.03
/** A click that comes in every period of the mains is a buzz, and a transient must stand this many times above that. */
const BUZZ_SECONDS = 0.02
const ABOVE_BUZZ = 3
/** The buzz is read at this quantile of the periods' peaks, which leaves out the few that hold a transient. */
const BUZZ_QUANTILE = 0.85
/** The search stops this long before the next sweep, which a nearer loudspeaker plays early. */
const BEFORE_NEXT_SECONDS = 0.04

export function findTransient(take: DeconvolvedTake, sweep: SweepResponse): Transient | null {
  const { sampleRateHz, deconvolver, spanSeconds, periodSeconds } = take
  const { probeSamples } = deconvolver
  const { ears, peak, position } = sweep
  const power = sweepPower(take, position, probeSamples)
  const harmonics = harmonicShare(take, sweep)
  const endSeconds = Math.min(probeSamples / sampleRateHz + spanSeconds, periodSeconds - BEFORE_NEXT_SECONDS)

  /** The strongest event that `detector` finds. Its block must also hold more power than `leastOf` all the blocks. */
  function strongest(
    signals: readonly Float64Array[],
    detector: Detector,
    leastOf: (powers: Float64Array) => number,
  ): (Transient & { readonly energy: number }) | null {
    const block = Math.max(8, take.samplesIn(detector.blockSeconds))
    const powers = added(signals.map((samples) => perBlock(samples, block))).map((sum) => sum / block)
    const end = Math.min(powers.length, Math.floor((endSeconds * sampleRateHz) / block))
    const least = Math.max(detector.share * power, leastOf(powers.subarray(0, end)))
    const index = outstanding(powers, end, detector, (at) =>
      at * block > LATE_SWEEP_SHARE * probeSamples ? Math.max(least, aboveHarmonics('late')) : least,
    )
    if (index < 0) return null
    const kind = detector === THUMP || powers[index] > LOUDER_THAN_A_DROPOUT * power ? 'thump' : 'click'
    return { kind, sample: position + index * block, energy: powers[index] * block }
  }
  const aboveHarmonics = (where: keyof typeof ABOVE_HARMONICS): number =>
    power * Math.min(ABOVE_HARMONICS[where].cap, ABOVE_HARMONICS[where].margin * harmonics)

  const rest = ears.map((response) => deconvolver.replay(unexplained(take, response, peak)))
  const highPass = butterworth('high-pass', 2, CLICKS_FROM_HZ, sampleRateHz)
  const treble = rest.map((samples) => filtered(samples, highPass))
  const clickBy = (detector: Detector): ReturnType<typeof strongest> =>
    strongest(treble, detector, (powers) => ABOVE_BUZZ * buzzPower(powers, detector))
  const click = clickBy(SHARP_CLICK) ?? clickBy(BROAD_CLICK)
  // The cuts take hum and rumble out of most of a short sweep, and what they leave would pass for a thump.
  const aboveNoise = THUMP.ratio * noiseAround(take, position, position + probeSamples)
  const thump = strongest(rest, THUMP, () => Math.max(aboveNoise, aboveHarmonics('thump')))
  if (!click || !thump) return click ?? thump
  return thump.energy > THUMP_OVER_ITS_ONSET * click.energy ? thump : click
}

function buzzPower(powers: Float64Array, { blockSeconds }: Detector): number {
  return quantileOf(perBlock(powers, Math.ceil(BUZZ_SECONDS / blockSeconds), peakOf), BUZZ_QUANTILE)
}

/** The power, summed over the ears, in `count` equal parts of the recording's `length` samples from `start` on. */
function partPowers(recording: Recording, start: number, length: number, count: number): Float64Array {
  const block = Math.floor(length / count)
  const energies = recording.channels.map((samples, ear) => {
    const sound = excerpt(samples, Math.round(start), count * block).map(
      (value) => value - recording.offsets[ear],
    )
    return perBlock(sound, block)
  })
  return times(added(energies), 1 / block)
}

/** The median over this many parts of a sweep keeps a loud thump from raising its own threshold. */
const SWEEP_PARTS = 9
/** A woofer or a tweeter is silent in most parts, and counts by this share of its second loudest. */
const LOUD_PART_SHARE = 0.1

function sweepPower(recording: Recording, position: number, probeSamples: number): number {
  const parts = partPowers(recording, position, probeSamples, SWEEP_PARTS)
  return Math.max(medianOf(parts), LOUD_PART_SHARE * parts.toSorted()[SWEEP_PARTS - 2])
}

/** Every sweep has a pause at least this long on either side, of which the quietest parts are read. */
const PAUSE = { seconds: 0.2, parts: 5, quantile: 0.25 }

function noiseAround(recording: Recording, from: number, to: number): number {
  const length = PAUSE.seconds * recording.sampleRateHz
  const powers = [from - length, to].flatMap((start) => [
    ...partPowers(recording, start, length, PAUSE.parts),
  ])
  return quantileOf(powers, PAUSE.quantile)
}

/** Where a harmonic lies, in seconds from the response's peak. */
function harmonicSpan(order: number, riseSeconds: number): [from: number, to: number] {
  return [riseSeconds * (-Math.log(order) - 0.03), riseSeconds * (-Math.log(order) + 0.15)]
}

/** The harmonics' energy over that of the room's answer. */
function harmonicShare(take: RawTake, { ears, peak }: SweepResponse): number {
  const { sampleRateHz, riseSeconds, leadSeconds, spanSeconds } = take
  const energyIn = (span: readonly number[]): number => {
    const [from, to] = span.map((seconds) => Math.max(0, peak + seconds * sampleRateHz))
    return sumOf(ears.map((response) => energyOf(response.subarray(from, to))))
  }
  const harmonics = HARMONIC_ORDERS.map((order) => energyIn(harmonicSpan(order, riseSeconds)))
  return sumOf(harmonics) / energyIn([-leadSeconds, spanSeconds]) || 0
}

/** The response with the room's answer and the first harmonics cut out. */
function unexplained(take: RawTake, response: Float64Array, peak: number): Float64Array {
  const { sampleRateHz, riseSeconds, leadSeconds, spanSeconds } = take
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
  { blockSeconds, reachSeconds, ratio }: Detector,
  least: (index: number) => number,
): number {
  const reach = Math.round(reachSeconds / blockSeconds)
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
