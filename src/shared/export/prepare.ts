import { evaluationSize } from '../evaluation/indices'
import { Refusal } from '../refusal'
import { dbToGain, gainToDb, powerToDb } from '../signal/decibels'
import { pairSpectraOf } from '../signal/pair-spectra'
import { lengthOf, type PathSet, scalePaths } from '../signal/paths'
import { resamplePaths } from '../signal/resample'
import { powerAt } from '../signal/spectrum'
import { highestGainDb, largestTap, placePoint, quantised } from './fixed-point'
import { createScorer, type Reference, type Separation } from './separation'
import { shorten } from './shorten'
import { type CommonOptions, type FixedPointRequest, type Subject, TAPS } from './target'

/** What an export did to all four paths alike, and what that cost. */
export interface Figures {
  readonly sampleRateHz: number
  readonly taps: number
  readonly gainDb: number
  /** How much later the exported paths are than the originals. Negative where a lead-in was cut off. */
  readonly delaySamples: number
  readonly delayMs: number
  /** The highest level at an output for full-scale tones at both inputs. Above 0 dB a player can clip. */
  readonly peakGainDb: number
  readonly shortened: { readonly fromTaps: number; readonly errorDb: number } | null
  /** Null for a plant, and where there is no plant to score on and nothing was lost. */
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
  const scored = subject.kind === 'filters' && (reference || tooLong || request)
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
  return {
    set,
    figures: {
      sampleRateHz,
      taps,
      gainDb,
      delaySamples,
      delayMs: (1000 * delaySamples) / sampleRateHz,
      peakGainDb: peakGainDb(set),
      shortened: cut && { fromTaps: lengthOf(whole), errorDb: powerToDb(cut.errorShare) },
      separation: scorer?.separation(stored) ?? null,
    },
  }
}

function peakGainDb(set: PathSet): number {
  const { LL, LR, RL, RR } = pairSpectraOf(set, evaluationSize(lengthOf(set), 0))
  let peak = 0
  for (let k = 0; k < LL.re.length; k++) {
    const [ll, lr, rl, rr] = [LL, LR, RL, RR].map((path) => Math.sqrt(powerAt(path, k)))
    peak = Math.max(peak, ll + rl, lr + rr)
  }
  return gainToDb(peak)
}
