import { headroomDb } from '../evaluation/headroom'
import { Refusal } from '../refusal'
import { dbToGain, powerToDb } from '../signal/decibels'
import { lengthOf, loudspeakerCount, type PathSet, scalePaths } from '../signal/paths'
import { resamplePaths } from '../signal/resample'
import { directPeakSample } from '../signal/gate'
import { highestGainDb, largestTap, placePoint, quantised } from './fixed-point'
import { createScorer, type Reference, type Separation } from './separation'
import { shorten } from './shorten'
import { type CommonOptions, type FixedPointRequest, type Subject, TAPS } from './target'

/** What an export did to all paths alike, and what that cost. */
export interface Figures {
  readonly sampleRateHz: number
  readonly taps: number
  readonly gainDb: number
  /** How much later the exported paths are than the originals. Negative where a lead-in was cut off. */
  readonly delaySamples: number
  readonly delayMs: number
  /** When the direct paths peak in the files, which is how late the sound leaves a player. */
  readonly latencySamples: number
  readonly latencyMs: number
  /** The headroom that the exported taps need. Above 0 dB a player can clip. */
  readonly peakGainDb: number
  /** What a live player's configuration takes off. It is null for a target that has none. */
  readonly attenuationDb: number | null
  readonly shortened: { readonly fromTaps: number; readonly errorDb: number } | null
  /** Null for a plant. Without a plant to score on, it is given only for a pair that lost something. */
  readonly separation: Separation | null
}

export function prepare(
  subject: Subject,
  options: CommonOptions,
  request: FixedPointRequest | null,
  reference?: Reference,
): { set: PathSet; figures: Figures } {
  const sampleRateHz = options.rate ?? subject.set.sampleRateHz
  const expectedTaps = Math.ceil((lengthOf(subject.set) * sampleRateHz) / subject.set.sampleRateHz)
  if (expectedTaps > TAPS.max) {
    throw new Refusal(
      `At ${sampleRateHz} Hz each path would have ${expectedTaps} taps; at most ${TAPS.max} are exported. Choose a lower rate.`,
    )
  }
  const whole = resamplePaths(subject.set, sampleRateHz)
  const taps = Math.min(lengthOf(whole), options.taps ?? Infinity)
  const tooLong = taps < lengthOf(whole)
  const isPair = loudspeakerCount(whole) === 2
  const scored = whole.kind === 'filters' && (reference || (isPair && (tooLong || request)))
  const scorer = scored ? createScorer(subject.set, sampleRateHz, taps, reference) : null
  const cut = tooLong ? shorten(whole, taps, scorer?.merit) : null

  const peak = largestTap(cut?.set ?? whole)
  const format = request && placePoint(request, peak * dbToGain(options.gain))
  const gainDb = Math.min(options.gain, format ? highestGainDb(format, peak) : Infinity)
  const set = scalePaths(cut?.set ?? whole, dbToGain(gainDb))
  const stored = format ? quantised(set, format) : set
  if (largestTap(stored) === 0) {
    throw new Refusal(
      `Every tap would round to zero: the largest is ${largestTap(set).toPrecision(2)}. Raise the gain, or use more bits.`,
    )
  }
  const delaySamples = whole.addedDelaySamples - (cut?.startSample ?? 0)
  const latencySamples = directPeakSample(set)
  const peakGainDb = headroomDb(set)
  // A hundredth of a decibel can be stated exactly, in a note and in a configuration.
  const neededDb = Math.max(0, Math.ceil(100 * peakGainDb - 1e-6) / 100)
  return {
    set,
    figures: {
      sampleRateHz,
      taps,
      gainDb,
      delaySamples,
      delayMs: (1000 * delaySamples) / sampleRateHz,
      latencySamples,
      latencyMs: (1000 * latencySamples) / sampleRateHz,
      peakGainDb,
      attenuationDb: options.attenuation === undefined ? null : (options.attenuation ?? neededDb),
      shortened: cut && { fromTaps: lengthOf(whole), errorDb: powerToDb(cut.errorShare) },
      separation: scorer?.separation(stored) ?? null,
    },
  }
}
