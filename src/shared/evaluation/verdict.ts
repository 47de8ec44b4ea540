import { describeLoudspeakerMovement, describeMovement } from './head-movement'
import type { Cause } from './likely-causes'
import { SWEET_SPOT_DB } from './sweet-spot'

export type Verdict = 'passed' | 'doubtful' | 'failed'

/** Every figure is an effective separation. */
export interface VerdictFigures {
  readonly measuredDb: number
  /** Both are null where no plant was measured at that place. */
  readonly predictedDb: number | null
  readonly naturalDb: number | null
  /** The most that the noise in this measurement lets it show, where that is known. */
  readonly showableDb: number | null
  /** The usable separation of the take that gave the prediction, where that is known. */
  readonly usableDb: number | null
}

const CAUSE_CODES = {
  'ears-swapped': 'swapped',
  'loudspeakers-swapped': 'swapped',
  reversed: 'polarity',
  silent: 'no-signal',
  head: 'head-moved',
  loudspeaker: 'loudspeaker-moved',
  air: 'air-changed',
} as const

export interface VerdictFinding {
  readonly code:
    | 'shortfall'
    | 'no-benefit'
    | 'poor-result'
    | 'uneven-level'
    | 'no-prediction'
    | 'noise-floor'
    | 'unexplained'
    | (typeof CAUSE_CODES)[Cause['kind']]
  readonly severity: 'error' | 'warning'
  readonly message: string
}

/** Twice the predicted crosstalk is as near as two takes of one seat come. */
const AS_PREDICTED_DB = 3
/** Four times the predicted crosstalk is a failure, unless enough separation is left. */
const FAR_SHORT_DB = 6
/** Localisation is commonly said to need 15 to 20 dB. A take passes well above that, whatever was predicted. */
const ENOUGH_DB = 15
const AMPLE_DB = 25
/** Filters that add less than this to head shadowing do nothing that a listener would notice. */
const LEAST_BENEFIT_DB = 1

/** Whether the measurement missed its prediction, so that a cause is worth looking for. */
export function fallsShort({ measuredDb, predictedDb }: VerdictFigures): boolean {
  return predictedDb !== null && measuredDb < Math.min(predictedDb - AS_PREDICTED_DB, AMPLE_DB)
}

export const decibelText = (value: number): string => `${value.toFixed(1).replace('-', '−')} dB`

interface Clues {
  /** Those found for a shortfall. */
  readonly causes: readonly Cause[]
  /** Each input reached the other ear. */
  readonly swapped: boolean
  /** Why the design is of little use to a seated listener, however well it measures. */
  readonly drawbacks?: readonly string[]
  /** Holes and steps in the level that was measured. */
  readonly levelFaults?: readonly string[]
}

/** A verdict answers two questions, and passes only if both answers are yes. */
export interface Judged {
  readonly verdict: Verdict
  /** Null where there is no prediction. */
  readonly asPredicted: boolean | null
  readonly good: boolean
  readonly findings: readonly VerdictFinding[]
}

/** `names` are those of the loudspeakers. */
export function judge(
  figures: VerdictFigures,
  { causes, swapped, drawbacks = [], levelFaults = [] }: Clues,
  names: readonly string[],
): Judged {
  const { measuredDb, predictedDb, naturalDb } = figures
  const useless = measuredDb < (naturalDb ?? 0) + LEAST_BENEFIT_DB
  const weak = `${decibelText(measuredDb)} is outside the sweet spot, which needs over ${SWEET_SPOT_DB} dB.`
  const weaknesses = [...(measuredDb > SWEET_SPOT_DB ? [] : [weak]), ...drawbacks]
  const suspects: readonly Cause[] = swapped && causes.length === 0 ? [{ kind: 'ears-swapped' }] : causes
  const reasons = suspects.map((cause): Reason => ({
    code: CAUSE_CODES[cause.kind],
    message: explain(cause, names),
  }))
  // Whatever spoils the separation also spoils the level, and then it is the cause that matters.
  const uneven = useless ? [] : levelFaults.map((message): Reason => ({ code: 'uneven-level', message }))
  const outcome = (verdict: Verdict, found: readonly Reason[]): Judged => ({
    verdict,
    asPredicted: predictedDb === null ? null : !fallsShort(figures),
    good: !useless && weaknesses.length + uneven.length === 0,
    findings: [...found, ...uneven].map((reason) => ({
      ...reason,
      severity: verdict === 'failed' ? 'error' : 'warning',
    })),
  })

  if (predictedDb === null) {
    const message = 'No plant was measured at this place, so there is no prediction to compare with.'
    return outcome(useless ? 'failed' : 'doubtful', [{ code: 'no-prediction', message }, ...reasons])
  }
  if (!fallsShort(figures)) {
    const message = `The filters do as predicted, but here that is no better than plain stereo’s ${decibelText(naturalDb ?? 0)}.`
    if (useless) return outcome('doubtful', [{ code: 'no-benefit', message }])
    const poor = weaknesses.map((weakness): Reason => ({ code: 'poor-result', message: weakness }))
    return outcome(poor.length + uneven.length > 0 ? 'doubtful' : 'passed', poor)
  }
  const shortfall = `The separation is ${decibelText(predictedDb - measuredDb)} below its prediction${useless ? `, and no better than plain stereo’s ${decibelText(naturalDb ?? 0)}` : ''}.`
  const hidden = nearLimit(measuredDb, figures.showableDb)
  const all = [...reasons, ...noiseReasons(figures)]
  const failed = useless || (measuredDb < predictedDb - FAR_SHORT_DB && measuredDb < ENOUGH_DB)
  // Noise in the measurement hides how well the filters work. It does not show that they fail.
  return outcome(failed && !(hidden && reasons.length === 0) ? 'failed' : 'doubtful', [
    { code: 'shortfall', message: shortfall },
    ...(all.length > 0 ? all : [UNEXPLAINED]),
  ])
}

type Reason = Omit<VerdictFinding, 'severity'>

const UNEXPLAINED: Reason = {
  code: 'unexplained',
  message:
    'Neither the wiring, the air, noise nor a sideways movement explains that. The head may have moved forward, back or up, or something in the space has changed. Measure the position again.',
}

/** A limit this near gives at least half of the crosstalk that was measured. */
function nearLimit(measuredDb: number, limitDb: number | null): limitDb is number {
  return limitDb !== null && limitDb < measuredDb + AS_PREDICTED_DB
}

function noiseReasons({ measuredDb, showableDb, usableDb }: VerdictFigures): Reason[] {
  const remedy = 'Raise the level, or use longer sweeps or more averages'
  if (nearLimit(measuredDb, showableDb)) {
    const message = `The noise floor lets this measurement show no more than about ${showableDb.toFixed(0)} dB, so the filters may do better. ${remedy}.`
    return [{ code: 'noise-floor', message }]
  }
  if (nearLimit(measuredDb, usableDb)) {
    const message = `The noise floor of the take that gave the prediction allows no more than about ${usableDb.toFixed(0)} dB. ${remedy}, and design again.`
    return [{ code: 'noise-floor', message }]
  }
  return []
}

function explain(cause: Cause, names: readonly string[]): string {
  switch (cause.kind) {
    case 'ears-swapped':
      return 'Left and right are swapped: each input reaches the other ear. Check the ear microphones’ inputs, and then the loudspeakers’ outputs.'
    case 'loudspeakers-swapped': {
      const [a, b] = cause.loudspeakers.map((index) => names[index])
      const otherwise = names.length === 2 ? ', and then the ear microphones’ inputs' : ''
      return `“${a}” and “${b}” seem to be swapped. Check their outputs${otherwise}.`
    }
    case 'reversed': {
      // Of two loudspeakers, reversing either gives the same separation.
      const which = names.length === 2 ? 'One loudspeaker' : `“${names[cause.loudspeaker]}”`
      return `${which} seems to have had its polarity reversed since the design’s takes.`
    }
    case 'silent':
      return `“${names[cause.loudspeaker]}” seems to be silent. Check its output and its amplifier.`
    case 'head':
      return cause.orLoudspeaker
        ? `Either the head has moved, about ${describeMovement(cause.movement)}, or a loudspeaker has: this measurement cannot tell which. Put both as they were, and measure again.`
        : `The head seems to have moved: about ${describeMovement(cause.movement)}. Seat it as it was, and measure again.`
    case 'loudspeaker': {
      const { movement } = cause
      const against = names.length === 2 ? ', unless the other one or the head has' : ''
      return movement
        ? `“${names[movement.loudspeaker]}” seems to have moved: about ${describeLoudspeakerMovement(movement)}${against}. Check its place and any delay on its output, or measure the positions again.`
        : 'The loudspeakers’ sounds arrive at other times than before, and no shift or turn of the head explains them all. Check the loudspeakers’ places and delays, and the head’s height, or measure the positions again.'
    }
    case 'air': {
      const size = Math.abs(cause.warmerC)
      return `The air seems to be about ${size.toFixed(size < 5 ? 1 : 0)} °C ${cause.warmerC > 0 ? 'warmer' : 'colder'} than the design is made for. Design with a temperature shift or tolerance, or measure the positions again.`
    }
  }
}
