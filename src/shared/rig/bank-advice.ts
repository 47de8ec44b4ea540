import type { BankScores } from '../scoring/bank-scores'
import { describePose } from './position-presets'

export const LEFT_OUT_CAVEAT =
  'Leaving a position out doubles the gap around it, so between measured positions the bank does better than these figures, and less well than on design data.'

/** Where another measurement would help most. */
export function nextMeasurementText({
  next: { pose, between, accuracyDb, helps },
  positions,
}: BankScores): string {
  const [first, second] = between.map((index) => positions[index].name)
  const gap = `between “${first}” and “${second}” (${describePose(pose)})`
  const accuracy = `its error is estimated to lie ${accuracyDb.toFixed(0)} dB below the sound`
  return helps
    ? `Another measurement would help most ${gap}. The interpolation is least sure there: ${accuracy}.`
    : `Further measurements would add little. The interpolation is least sure ${gap}, and even there ${accuracy}.`
}
