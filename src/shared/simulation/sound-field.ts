import { type Point, type Pose, radians, SPEED_OF_SOUND_M_PER_S } from '../geometry'
import type { Spectrum } from '../signal/fft'
import { PATH_NAMES, perPath } from '../signal/pair'
import type { PairSpectra } from '../signal/pair-spectra'
import { addProduct } from '../signal/spectrum'
import { type FrequencyGrid, multiplyBy, setDelay, zerosOn } from './frequency-grid'
import type { HrirSet } from '../signal/hrir-set'
import { earReceiver, omniReceiver, type Receiver } from './receivers'
import { reflectionsOf, WAVE_DIRECTIONS, WAVE_PAIRS } from './reflections'
import { ENVIRONMENTS, requireScene, type Scene } from './scenes'
import { dot, norm, plus, turned } from './vectors'

/** The four paths on the field's grid, for any pose. Time zero is the same for all. */
export type SoundField = (pose: Pose) => PairSpectra

/** Leaves KEMAR's ear-canal resonance near 0 dB at 1.4 m, with headroom for reflections and for leaning in. */
const SENSITIVITY = 0.125
/** The amplifier is turned down for a pair nearer than this, as an engineer would. */
const FULL_VOLUME_DISTANCE_M = 1

/** The two ears of the head, or one microphone in its place. */
export type Pickup = 'ears' | 'omni'

export function soundField(
  head: HrirSet,
  scene: Scene,
  grid: FrequencyGrid,
  pickup: Pickup = 'ears',
): SoundField {
  requireScene(scene)
  const { box } = ENVIRONMENTS[scene.environment]
  const ears = [earReceiver(head, 'left', grid), earReceiver(head, 'right', grid)]
  const receivers = pickup === 'ears' ? ears : Array<Receiver>(2).fill(omniReceiver(head, grid))
  const speakers = [scene.speakers.left, scene.speakers.right]
  const reflections = box ? speakers.map((speaker) => reflectionsOf(box, speaker, grid)) : []
  const nearestM = Math.min(...speakers.flatMap((at) => ears.map((ear) => norm(plus(at, ear.position, -1)))))
  const volume = SENSITIVITY * Math.min(1, nearestM / FULL_VOLUME_DISTANCE_M)
  const [response, delay] = [zerosOn(grid), zerosOn(grid)]

  /**
   * Parallax: an ear hears a source as it heard the measuring loudspeaker that stood on the same line from
   * that ear. The difference between their distances from the ear sets gain and delay.
   */
  function addSource(sum: Spectrum, receiver: Receiver, pose: Pose, source: Point, filter?: Spectrum): void {
    const ear = receiver.position
    const ray = plus(turned(plus(source, pose, -1), -radians(pose.yawDeg)), ear, -1)
    const sourceM = norm(ray)
    const along = dot(ear, ray) / sourceM
    const measuredM = Math.sqrt(along * along + head.distanceM ** 2 - dot(ear, ear)) - along
    const onsetS = receiver.respond(plus(ear, ray, measuredM / sourceM), response)
    const delayS = onsetS + (head.distanceM + sourceM - measuredM) / SPEED_OF_SOUND_M_PER_S
    setDelay(delay, grid, delayS, (volume * measuredM) / sourceM)
    addProduct(sum, filter ? multiplyBy(response, filter) : response, delay)
  }

  let facing: { yawDeg: number; zM: number; pairs: PairSpectra[] } | undefined

  /** Each pair of plane waves as heard above or below the nominal position. Kept while the head stays level. */
  function pairsHeard({ yawDeg, zM }: Pose): PairSpectra[] {
    if (facing?.yawDeg === yawDeg && facing.zM === zM) return facing.pairs
    const pairs = Array.from({ length: WAVE_PAIRS }, () => perPath(() => zerosOn(grid)))
    WAVE_DIRECTIONS.forEach((direction, wave) => {
      receivers.forEach((receiver, ear) => {
        const onsetS = receiver.respond(turned(direction, -radians(yawDeg)), response)
        const delayS = onsetS - (direction.zM * zM) / SPEED_OF_SOUND_M_PER_S
        multiplyBy(response, setDelay(delay, grid, delayS, volume * head.distanceM))
        reflections.forEach(({ waves }, side) => {
          addProduct(pairs[wave % WAVE_PAIRS][PATH_NAMES[2 * side + ear]], response, waves[wave])
        })
      })
    })
    facing = { yawDeg, zM, pairs }
    return pairs
  }

  return (pose) => {
    requireScene(scene, pose)
    const paths = perPath((_, index) => {
      const [side, receiver, sum] = [index >> 1, receivers[index & 1], zerosOn(grid)]
      addSource(sum, receiver, pose, speakers[side])
      for (const { position, filter } of reflections[side]?.early ?? []) {
        addSource(sum, receiver, pose, position, filter)
      }
      return sum
    })
    if (box) {
      pairsHeard(pose).forEach((heard, pair) => {
        const { xM, yM } = WAVE_DIRECTIONS[pair]
        setDelay(delay, grid, -(xM * pose.xM + yM * pose.yM) / SPEED_OF_SOUND_M_PER_S, 1)
        addScaled(paths.LL, paths.LR, heard.LL, heard.LR, delay)
        addScaled(paths.RL, paths.RR, heard.RL, heard.RR, delay)
      })
    }
    return paths
  }
}

/** Adds a·factor to `sumA` and b·factor to `sumB`. A map spends most of its time here, hence two at once. */
function addScaled(sumA: Spectrum, sumB: Spectrum, a: Spectrum, b: Spectrum, factor: Spectrum): void {
  const { re: sumARe, im: sumAIm } = sumA
  const { re: sumBRe, im: sumBIm } = sumB
  const { re: aRe, im: aIm } = a
  const { re: bRe, im: bIm } = b
  const { re, im } = factor
  for (let k = 0; k < re.length; k++) {
    const x = re[k]
    const y = im[k]
    sumARe[k] += aRe[k] * x - aIm[k] * y
    sumAIm[k] += aRe[k] * y + aIm[k] * x
    sumBRe[k] += bRe[k] * x - bIm[k] * y
    sumBIm[k] += bRe[k] * y + bIm[k] * x
  }
}
