import type { DesignNote } from '../../design/method'
import { describeMovement } from '../../evaluation/head-movement'
import type { Observation } from '../../evaluation/observation'
import { NOMINAL_POSE } from '../../geometry'
import { poseAt } from '../../interpolation/pose-space'
import { peakIndex } from '../../signal/statistics'
import { placeWarnings, type TakesWithNames } from '../place-checks'
import { checkPoses } from './check-poses'

/** A pose that is this far off is worth a warning: where it is used as it was typed, and where it is corrected. */
const WARNED_M = { asTyped: 0.01, corrected: 0.03 }

/** What the arrivals say against the poses. A bank corrects them, and fixed filters use typed ones as they are. */
export function poseNotes(observations: readonly Observation[], isBank: boolean): DesignNote[] {
  const { contradiction, corrections, tracker } = checkPoses(observations)
  if (contradiction) {
    const ofBank = isBank
      ? ' The bank follows the poses as they were given, and is scored where the head truly was.'
      : ''
    return [{ severity: 'warning', message: contradiction.message + ofBank }]
  }
  if (corrections.length === 0) return []
  const sizesM = corrections.map((correction) => Math.hypot(...correction))
  const worst = peakIndex(sizesM)
  const isCorrected = isBank || tracker !== null
  const furthest = `“${observations[worst].name}” is furthest off: ${describeMovement(poseAt(corrections[worst], NOMINAL_POSE)) || 'in height'}.`
  const severity = sizesM[worst] > WARNED_M[isCorrected ? 'corrected' : 'asTyped'] ? 'warning' : 'info'
  const what = isCorrected
    ? 'The poses were corrected from the takes’ arrivals.'
    : 'By the takes’ arrivals, the head was not quite at the poses given.'
  return [{ severity, message: `${what} ${furthest}` }]
}

export function poseWarnings(observations: readonly Observation[], isBank = false): string[] {
  const warnings = poseNotes(observations, isBank).filter(({ severity }) => severity === 'warning')
  return warnings.map(({ message }) => message)
}

/** What the arrivals say against the loudspeakers' places, once the poses' own faults are taken out. */
export function checkedPlaceWarnings(measurements: TakesWithNames): string[] {
  return placeWarnings({ ...measurements, observations: checkPoses(measurements.observations).observations })
}
