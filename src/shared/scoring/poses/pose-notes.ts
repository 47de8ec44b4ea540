import type { DesignNote } from '../../design/method'
import { describeMovement } from '../../evaluation/head-movement'
import type { Observation } from '../../evaluation/observation'
import { NOMINAL_POSE } from '../../geometry'
import { poseAt } from '../../interpolation/pose-space'
import { peakIndex } from '../../signal/statistics'
import { placeWarnings } from '../place-checks'
import { checkPoses, type PoseCheck } from './check-poses'

/** A pose that is this far off is worth a warning: where it is used as it was typed, and where it is corrected. */
const WARNED_M = { asTyped: 0.01, corrected: 0.03 }

export function contradictionText({ words, hasPlaces }: NonNullable<PoseCheck['contradiction']>): string {
  const otherwise = hasPlaces
    ? ''
    : ' The main pair was taken to stand ahead; if it does not, give the loudspeakers’ places.'
  return `The takes’ arrivals contradict the poses. ${words}${otherwise}`
}

/** What the arrivals say against the poses. A bank corrects them, and fixed filters use typed ones as they are. */
export function poseNotes(observations: readonly Observation[], isBank: boolean): DesignNote[] {
  const { contradiction, corrections, tracker } = checkPoses(observations)
  if (contradiction) {
    const ofBank = isBank
      ? ' The bank follows the poses as they were given, and is scored where the head truly was.'
      : ''
    return [{ severity: 'warning', message: contradictionText(contradiction) + ofBank }]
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
  return poseNotes(observations, isBank).flatMap(({ severity, message }) =>
    severity === 'warning' ? message : [],
  )
}

/** What the arrivals say against the loudspeakers' places, once the poses' own faults are taken out. */
export function checkedPlaceWarnings(measurements: Parameters<typeof placeWarnings>[0]): string[] {
  return placeWarnings({ ...measurements, observations: checkPoses(measurements.observations).observations })
}
