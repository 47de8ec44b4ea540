// A stand-in for a person in the seat and for their tracker. Its figures are our assumptions, and no measured facts.
import { NOMINAL_POSE, type Pose, turned } from '../geometry'
import { moved, type Offset, offsetOf, poseAt } from '../interpolation/pose-space'
import type { TrackerReading } from '../rig/tracker'
import { type Random, seededRandom, whiteNoise } from '../signal/random'
import { smoothStep } from '../signal/windows'

/** Standard deviations along x, y, z and yaw, in the metres of pose space. */
const MISS_M = [0.005, 0.005, 0.002, 0.003]
const SETTLING_M = [0.01, 0.01, 0.005, 0.005]
const JITTER_M = [0.001, 0.0005, 0.0005, 0.0005]
/** The sway is a sine on each axis, at about the rate of breathing. */
const SWAY = { amplitudeM: [0.0008, 0.0006, 0.0003, 0.0003], hz: [0.23, 0.17, 0.29, 0.13] }
const REACTION_SECONDS = 0.4
const MOVE_SECONDS = 1
/** The listener shifts by a centimetre in the middle of this take. */
const FIDGET = { take: 5, afterSeconds: 0.5, byM: [0, 0.01, 0, 0] }
/** The tracker has opentrack's default curves, a mirrored sideways axis, and a camera that stands to one side. */
const TRACKER = { scale: 2.5, askewDeg: 6, distanceM: 0.7 }

const scattered = (spreadsM: Offset, random: Random): Offset =>
  spreadsM.map((spreadM) => whiteNoise(1, spreadM, random)[0])

/** What the simulated tracker sends for a head that is truly at `pose`. */
export function simulatedReading(pose: Pose, random: Random): TrackerReading {
  const seen = poseAt(scattered(JITTER_M, random), pose)
  const { xM, yM, zM } = turned(seen, TRACKER.askewDeg)
  const { scale, distanceM } = TRACKER
  return { x: -scale * yM, y: scale * zM, z: distanceM - scale * xM, yaw: -seen.yawDeg, pitch: 0, roll: 0 }
}

/** It has a clock of its own, so a hurried simulation gives the same takes as one at real speed. */
export interface SimulatedListener {
  ask(mark: Pose): void
  /** Tells it that a take begins, in one of which it fidgets. */
  hearSweeps(): void
  /** Where the head truly is this much later. */
  poseIn(seconds: number): Pose
  /** Lets this much time pass, and answers with what the tracker sends then. */
  read(seconds: number): TrackerReading
}

export function simulatedListener(seed: number): SimulatedListener {
  const random = seededRandom(seed)
  let [nowSeconds, takes] = [0, 0]
  let move = { from: offsetOf(NOMINAL_POSE, NOMINAL_POSE), by: [0, 0, 0, 0] as Offset, startSeconds: 0 }

  function restingAt(seconds: number): Offset {
    return moved(move.from, smoothStep((seconds - move.startSeconds) / MOVE_SECONDS), move.by)
  }

  function poseIn(seconds: number): Pose {
    const phases = SWAY.hz.map((hz) => 2 * Math.PI * hz * (nowSeconds + seconds))
    const sway = SWAY.amplitudeM.map((amplitudeM, axis) => amplitudeM * Math.sin(phases[axis]))
    return poseAt(moved(restingAt(nowSeconds + seconds), 1, sway), NOMINAL_POSE)
  }

  return {
    poseIn,
    ask(mark) {
      const aim = offsetOf(mark, NOMINAL_POSE)
      // The centre is wherever the listener first sits. Later, they find it again only roughly.
      const miss = takes === 0 ? [0, 0, 0, 0] : scattered(aim.some(Boolean) ? MISS_M : SETTLING_M, random)
      const from = restingAt(nowSeconds)
      move = { from, by: moved(moved(aim, 1, miss), -1, from), startSeconds: nowSeconds + REACTION_SECONDS }
    },
    hearSweeps() {
      if (++takes !== FIDGET.take) return
      move = { from: restingAt(nowSeconds), by: FIDGET.byM, startSeconds: nowSeconds + FIDGET.afterSeconds }
    },
    read(seconds) {
      nowSeconds += seconds
      return simulatedReading(poseIn(0), random)
    },
  }
}
