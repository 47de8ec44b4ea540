// Seated separation: effective separation with the crosstalk also averaged over a seated head's poses and, unless the
// listener's own ears were measured, over people.
import type { Bank } from '../bank/bank'
import { mixerFor } from '../bank/mixer'
import { bankSettings } from '../bank/settings'
import { toHeadPose } from '../bank/tracker-axes'
import { knownPlaces } from '../design/seat/arrivals'
import { cellAt, cellsOf, type FollowingWithin } from '../design/seat/cells'
import { type Seat, seatOf } from '../design/seat/settings'
import { SWEET_SPOT_DB } from '../evaluation/sweet-spot'
import { NOMINAL_POSE, type Pose, SAME_POSE_M } from '../geometry'
import { weightedMean } from '../interpolation/neighbour-weights'
import { distanceM, NO_OFFSET, type Offset, offsetOf, poseAt } from '../interpolation/pose-space'
import { remembered } from '../remembered'
import { parseSettings, type SettingValues } from '../settings'
import { rolesOf } from '../signal/role-proposal'
import { asTrulyPosed } from './poses/check-poses'
import type { Scoring } from './scorer'
import { type SeatedFigures, seatScorer } from './seat-scorer'

/** How far the head may go from the nominal pose along one axis, before the sweet spot ends. */
export interface Extent {
  readonly from: number
  readonly to: number
  /** It goes on beyond where the model was asked. */
  readonly open: boolean
}

/** The figures of a model, with what it assumed. */
export interface SeatedScore extends SeatedFigures, Seat {}

export interface Seated extends SeatedScore {
  /** In metres and degrees. Null if even the nominal pose is outside the sweet spot. */
  readonly sweetSpot: Readonly<Record<keyof Pose, Extent>> | null
}

/** So many bins of each third octave leave the figure right to about 0.1 dB, and an edge of the sweet spot to a few percent. */
const BINS_PER_BAND = { figure: 96, edge: 12 }
/**
 * The edge is looked for at these distances and turns, but only within `reach` of a take. Further off, the model was up
 * to 3 dB too kind in the simulated car.
 */
const EDGE_SEARCH = {
  metres: { steps: [0.003, 0.01, 0.02, 0.03, 0.045, 0.06, 0.09, 0.12, 0.15], reach: 0.03 },
  degrees: { steps: [2, 5, 10, 15, 20, 30], reach: 10 },
}

function followingOf({ grid }: Bank, centre: Pose, { trackerAccuracyMm }: SettingValues): FollowingWithin {
  const mixer = mixerFor(grid)
  const offsets = grid.poses.map((pose) => offsetOf(pose, centre))
  return {
    directions: grid.axes.map(({ direction }) => direction),
    accuracyM: parseSettings(bankSettings, { trackerAccuracyMm }).trackerAccuracyMm / 1000,
    served(offset) {
      const { count, sets, weights } = mixer(poseAt(offset, centre))
      const mixed = Array.from({ length: count }, (_, n) => ({ index: sets[n], weight: weights[n] }))
      return weightedMean(mixed, offsets)
    },
  }
}

interface ModelledSeat {
  /** Of the takes. */
  readonly offsets: readonly Offset[]
  /** Over the whole seat, or for a head that rests at an offset from the nominal pose. */
  score(binsPerBand: number, restingAt?: Offset): SeatedScore
}

/** Null where the loudspeakers' places are not known, and for a loop, whose drive follows the ears in a way of its own. */
function modelledSeat({ design, band, observations, settings }: Scoring): ModelledSeat | null {
  const [nominal] = observations
  const places = knownPlaces(nominal.places)
  if (!settings || !places || design.controller) return null
  const seat = seatOf(settings, nominal.person)
  const poses = observations.map(({ pose }) => pose)
  const offsets = poses.map((pose) => offsetOf(pose, nominal.pose))
  const following = design.bank && followingOf(design.bank, nominal.pose, settings)
  const takes = { plants: observations.map(({ plant }) => plant), poses, places }
  const scorerOn = remembered(seatScorer(design, band, takes, seat.listener, rolesOf(nominal)))
  return {
    offsets,
    score(binsPerBand, restingAt) {
      const cells = restingAt
        ? [cellAt(offsets, restingAt, following)]
        : cellsOf(offsets, seat, { following })
      return { ...scorerOn(binsPerBand)(cells), ...seat }
    },
  }
}

/** Returns the figures over the whole seat, or with the head at rest at one pose. The model is made only once. */
export function seatedScorer(scoring: Scoring): (restingAt?: Pose) => SeatedScore | null {
  const { bank } = scoring.design
  const truly = asTrulyPosed(scoring)
  const model = modelledSeat(truly)
  return (restingAt) => {
    const pose = restingAt && bank ? toHeadPose(bank.grid, restingAt) : restingAt
    return model && model.score(BINS_PER_BAND.figure, pose && offsetOf(pose, truly.observations[0].pose))
  }
}

export function seatedFigures(scoring: Scoring & { readonly restingAt?: Pose }): SeatedScore | null {
  return seatedScorer(scoring)(scoring.restingAt)
}

/** The seated figures, and the sweet spot's extent along each axis. */
export function seatedOf(scoring: Scoring): Seated | null {
  const model = modelledSeat(asTrulyPosed(scoring))
  if (!model) return null
  const levelAt = (offset: Offset): number => model.score(BINS_PER_BAND.edge, offset).effectiveDb
  const centreDb = levelAt(NO_OFFSET)
  const extentAlong = (axis: keyof Pose): Extent => {
    const { steps, reach } = axis === 'yawDeg' ? EDGE_SEARCH.degrees : EDGE_SEARCH.metres
    const along = (way: number): Offset => offsetOf({ ...NOMINAL_POSE, [axis]: way }, NOMINAL_POSE)
    const isKnown = (way: number): boolean =>
      model.offsets.some((take) => distanceM(take, along(way)) < Math.hypot(...along(reach)) + SAME_POSE_M)
    const [back, forth] = [-1, 1].map((sign) =>
      edgeOf((way) => (isKnown(sign * way) ? levelAt(along(sign * way)) : null), centreDb, steps),
    )
    return { from: -back.way, to: forth.way, open: back.open || forth.open }
  }
  const sweetSpot =
    centreDb > SWEET_SPOT_DB
      ? { xM: extentAlong('xM'), yM: extentAlong('yM'), zM: extentAlong('zM'), yawDeg: extentAlong('yawDeg') }
      : null
  return { ...model.score(BINS_PER_BAND.figure), sweetSpot }
}

/** Where the level first falls to the sweet spot's edge, or else the last step at which it is known. */
function edgeOf(
  levelAt: (way: number) => number | null,
  centreDb: number,
  steps: readonly number[],
): { way: number; open: boolean } {
  let inside = { way: 0, db: centreDb }
  for (const way of steps) {
    const db = levelAt(way)
    if (db === null) break
    if (db <= SWEET_SPOT_DB) {
      const share = (inside.db - SWEET_SPOT_DB) / (inside.db - db)
      return { way: inside.way + share * (way - inside.way), open: false }
    }
    inside = { way, db }
  }
  return { way: inside.way, open: true }
}
