import { Matrix, SingularValueDecomposition } from 'ml-matrix'
import { inHeadAxes, toHeadPose, toTrackerPose, type TrackerAxes } from '../../bank/tracker-axes'
import type { Observation } from '../../evaluation/observation'
import { NOMINAL_POSE, type Pose } from '../../geometry'
import {
  COORDINATE_AXES,
  inverseOf,
  mapped,
  moved,
  NO_OFFSET,
  type Offset,
  offsetOf,
  poseAt,
} from '../../interpolation/pose-space'
import type { Scoring } from '../scorer'
import { contradictionIn } from './contradictions'
import { correctionsOf, flattened, LEAST_SPREADS_M, trackerMapOf } from './corrections'
import { type Hearing, hearingOf } from './hearing'

export interface PoseCheck {
  /** The takes, each where the head truly was as far as can be told, in the head's own axes. */
  readonly observations: readonly Observation[]
  /** How far the arrivals have moved each from its stated pose. Empty if no pose was corrected. */
  readonly corrections: readonly Offset[]
  readonly contradiction: { readonly message: string; readonly isInOtherUnit: boolean } | null
  /** Null for typed poses. */
  readonly tracker: TrackerAxes | null
}

/** Typed heights that spread by less than this many times the poses' scatter are only scatter. */
const HEIGHT_SCATTERS = 1.5
/** No tracker that works stretches one direction this many times as much as another. */
const MOST_STRETCH = 12

const CONTRADICTED = 'The takes’ arrivals contradict the poses.'
const TAKEN_TO_BE_AHEAD =
  'The main pair was taken to stand ahead; if it does not, give the loudspeakers’ places.'

type Findings = Partial<Omit<PoseCheck, 'observations'>> & { readonly offsets: readonly Offset[] }

function checkTyped(hearing: Hearing | null, stated: readonly Offset[], names: readonly string[]): Findings {
  if (!hearing) return { offsets: stated }
  const mistake = contradictionIn(hearing, stated, names)
  if (mistake) {
    const message = `${CONTRADICTED} ${mistake.words}${hearing.hasPlaces ? '' : ` ${TAKEN_TO_BE_AHEAD}`}`
    return { offsets: mistake.offsets, contradiction: { message, isInOtherUnit: mistake.isInOtherUnit } }
  }
  const found = correctionsOf(hearing, stated, false)
  if (!found) return { offsets: stated }
  const offsets = stated.map((offset, take) => moved(offset, 1, found.byTake[take]))
  const leastSpreadsM = [0, 0, HEIGHT_SCATTERS * found.scatterM, 0]
  return { offsets: flattened(offsets, leastSpreadsM), corrections: found.byTake }
}

/** A tracker's scale and angles are its own affair, since it makes the same errors in playback. */
function checkTracked(hearing: Hearing | null, stated: readonly Offset[], first: Pose): Findings {
  const asStated = {
    offsets: flattened(stated, LEAST_SPREADS_M),
    tracker: { origin: first, toHead: COORDINATE_AXES },
  }
  if (!hearing?.offsets[0]) return asStated
  const toHead = trackerMapOf(hearing, stated)
  if (!(new SingularValueDecomposition(new Matrix([...toHead])).condition < MOST_STRETCH)) {
    const message = `${CONTRADICTED} The tracker reported a movement that the head did not make, so check its set-up and measure again.`
    return { ...asStated, contradiction: { message, isInOtherUnit: false } }
  }
  const offsets = stated.map((offset) => mapped(toHead, offset))
  const corrections = correctionsOf(hearing, offsets, true)?.byTake ?? []
  const [ofFirst = NO_OFFSET] = corrections
  const corrected = offsets.map((offset, take) =>
    moved(moved(offset, 1, corrections[take] ?? ofFirst), -1, ofFirst),
  )
  const origin = poseAt(mapped(inverseOf(toHead), ofFirst), first)
  return { offsets: flattened(corrected, LEAST_SPREADS_M), corrections, tracker: { origin, toHead } }
}

const NOTHING_FOUND = { corrections: [], contradiction: null, tracker: null }

/** A design, its figures and its notes all ask for the same check. */
const checks = new WeakMap<readonly Observation[], PoseCheck>()

export const isTracked = (observations: readonly Observation[]): boolean =>
  observations.every(({ poseSource }) => poseSource === 'tracker')

/** Checks the takes' poses against their arrivals. The loudspeakers' places help, and are not needed. */
export function checkPoses(observations: readonly Observation[]): PoseCheck {
  const known = checks.get(observations)
  if (known) return known
  const [{ pose: first, plant }] = observations
  const stated = observations.map(({ pose }) => offsetOf(pose, first))
  const nominal = isTracked(observations) ? NOMINAL_POSE : first
  const isAlike = ({ plant: other }: Observation): boolean =>
    other.sampleRateHz === plant.sampleRateHz && other.paths.length === plant.paths.length
  const canTell = stated.flat().some(Boolean) && observations.every(isAlike)
  const hearing = canTell ? hearingOf(observations, nominal, stated) : null
  const names = observations.map(({ name }) => name)
  const { offsets, ...findings } = isTracked(observations)
    ? checkTracked(hearing, stated, first)
    : checkTyped(hearing, stated, names)
  const checked = observations.map((observation, take) => ({
    ...observation,
    pose: offsets === stated && nominal === first ? observation.pose : poseAt(offsets[take], nominal),
    poseSource: undefined,
  }))
  const check = { ...NOTHING_FOUND, ...findings, observations: checked }
  checks.set(observations, check).set(checked, { ...NOTHING_FOUND, observations: checked })
  return check
}

/**
 * The same scoring in the head's own axes, where distances are true. A bank is tried where the head truly was in each
 * take, so one whose poses are wrong scores as badly as it plays. Fixed filters need no pose, so typed ones stay.
 */
export function asTrulyPosed<T extends Scoring>(scoring: T): T {
  const { design, observations } = scoring
  const { bank } = design
  if (!bank && !isTracked(observations)) return scoring
  const check = checkPoses(observations)
  if (!bank) return { ...scoring, observations: check.observations }
  const { tracker } = check
  // Other takes than the bank's own give a slightly different map, and the bank is played through its own.
  const onOwnMap = (pose: Pose): Pose =>
    tracker && bank.grid.toHead ? toHeadPose(bank.grid, toTrackerPose(tracker, pose)) : pose
  const truly = check.observations.map((each) => ({ ...each, pose: onOwnMap(each.pose) }))
  checks.set(truly, { ...NOTHING_FOUND, observations: truly })
  return { ...scoring, design: { ...design, bank: inHeadAxes(bank) }, observations: truly }
}
