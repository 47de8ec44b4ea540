import { type Pose, SPEED_OF_SOUND_M_PER_S } from '../geometry'
import { nextPowerOfTwo } from '../signal/fft'
import { pathsOf } from '../signal/path-spectra'
import { cropPaths, mapMatrix, type Plant } from '../signal/paths'
import { withBins } from '../signal/spectrum'
import { wholeGrid } from './frequency-grid'
import type { HrirSet } from '../signal/hrir-set'
import { topFrequencyHz } from './receivers'
import { ENVIRONMENTS, requireScene, type Scene, speedOfSoundIn } from './scenes'
import { type Pickup, soundField } from './sound-field'
import { norm } from './vectors'

/** Poses within this distance of the nominal one give plants of one length. */
const USUAL_REACH_M = 0.5
/** For the ringing of fractional delays. */
const TAIL_S = 0.001
/** For the bass that the reference microphone's high-pass holds back. */
const REFERENCE_TAIL_S = 0.02
/** A subwoofer has died away by over 70 dB after this time, and every other driver sooner. */
const DRIVER_TAIL_S = 0.09

/** How long the scene's responses last while the head stays within `reachM` of the nominal position. */
export function responseDurationS(head: HrirSet, scene: Scene, reachM = USUAL_REACH_M): number {
  const farthestM = Math.max(...scene.loudspeakers.map(({ place }) => norm(place)))
  const travelS = ENVIRONMENTS[scene.environment].box?.durationS ?? farthestM / SPEED_OF_SOUND_M_PER_S
  const headS = (head.directions[0]?.left.length ?? 0) / head.sampleRateHz
  const hasDrivers = scene.loudspeakers.some(({ driver = 'full-range' }) => driver !== 'full-range')
  const slowing = SPEED_OF_SOUND_M_PER_S / speedOfSoundIn(scene)
  return slowing * (travelS + reachM / SPEED_OF_SOUND_M_PER_S + headS) + (hasDrivers ? DRIVER_TAIL_S : TAIL_S)
}

/**
 * The paths from the scene's loudspeakers to the ears of `head` at `pose`. Time zero is the same for
 * every pose and rate: sound arrives after its travel time plus the lead that the set's responses have.
 */
export function simulatePlant(head: HrirSet, scene: Scene, pose: Pose, sampleRateHz: number): Plant {
  return simulatePlants(head, scene, [pose], sampleRateHz)[0]
}

/** The same for several poses, which share the work on the reflections. */
export function simulatePlants(
  head: HrirSet,
  scene: Scene,
  poses: readonly Pose[],
  sampleRateHz: number,
): Plant[] {
  return poses.map(pathRenderer(head, scene, sampleRateHz, durationAt(head, scene, poses), 'ears'))
}

/** Refuses poses that the scene has no room for. */
function durationAt(head: HrirSet, scene: Scene, poses: readonly Pose[]): number {
  for (const pose of poses) requireScene(scene, pose)
  return responseDurationS(head, scene, Math.max(USUAL_REACH_M, ...poses.map(norm)))
}

/** A `simulatePlant` that keeps its work on the reflections for as long as only the pose changes. */
export function plantSimulator(): typeof simulatePlant {
  let kept: { head: HrirSet; key: string; render: (pose: Pose) => Plant } | undefined
  return (head, scene, pose, sampleRateHz) => {
    const durationS = durationAt(head, scene, [pose])
    const key = JSON.stringify([scene, sampleRateHz, durationS])
    if (kept?.head !== head || kept.key !== key)
      kept = { head, key, render: pathRenderer(head, scene, sampleRateHz, durationS, 'ears') }
    return kept.render(pose)
  }
}

/** An omnidirectional microphone where the head's centre would be, which takes the place of both ears. */
export function simulateReference(head: HrirSet, scene: Scene, pose: Pose, sampleRateHz: number): Plant {
  const durationS = durationAt(head, scene, [pose]) + REFERENCE_TAIL_S
  return pathRenderer(head, scene, sampleRateHz, durationS, 'omni')(pose)
}

/** Responses of `durationS` for one pose after another. */
export function pathRenderer(
  head: HrirSet,
  scene: Scene,
  sampleRateHz: number,
  durationS: number,
  pickup: Pickup,
): (pose: Pose) => Plant {
  const length = Math.ceil(durationS * sampleRateHz)
  // The slack takes what rings before time zero, which would otherwise wrap into the end.
  const size = nextPowerOfTwo(length + 4 * TAIL_S * sampleRateHz)
  const grid = wholeGrid(sampleRateHz, size, topFrequencyHz(head, sampleRateHz))
  const field = soundField(head, scene, grid, pickup)
  return (pose) => {
    const whole = mapMatrix(field(pose), (path) => withBins(path, size / 2 + 1))
    return cropPaths(pathsOf('plant', whole, sampleRateHz), 0, length)
  }
}
