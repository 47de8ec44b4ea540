import { type BankLayout, layOutBank } from '../../bank/design-bank'
import type { TrackerAxes } from '../../bank/tracker-axes'
import { NOMINAL_POSE, type Pose } from '../../geometry'
import { poseAt } from '../../interpolation/pose-space'
import { Refusal } from '../../refusal'
import type { SettingValues } from '../../settings'
import { designInputOf, type Measurements, withListener } from '../measurements'
import { checkPoses } from './check-poses'

/**
 * Lays a bank out on the corrected poses, in the head's own axes. Poses that the takes contradict are kept as they were
 * typed, because the places may be at fault instead, or the tracker may count in the same way.
 */
export function layOutChecked(request: { measurements: Measurements; settings: SettingValues }): {
  layout: BankLayout
  tracker: TrackerAxes | null
  corrections: Pose[]
} {
  const { measurements, settings } = request
  const { observations, contradiction, corrections, tracker } = checkPoses(measurements.observations)
  if (contradiction?.isInOtherUnit) throw new Refusal(contradiction.message)
  const input = designInputOf(contradiction ? measurements : { ...measurements, observations })
  return {
    layout: layOutBank({ ...input, settings: withListener(measurements, settings) }),
    tracker,
    corrections: corrections.map((correction) => poseAt(correction, NOMINAL_POSE)),
  }
}
