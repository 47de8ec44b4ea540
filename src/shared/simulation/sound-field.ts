import { type Point, type Pose, SPEED_OF_SOUND_M_PER_S, turned } from '../geometry'
import type { Spectrum } from '../signal/fft'
import type { PathSpectra } from '../signal/path-spectra'
import { mapMatrix, pathMatrix } from '../signal/paths'
import { addProduct, multiplyBy } from '../signal/spectrum'
import { driverResponse, playsOnlyBass } from './drivers'
import { delayOn, type FrequencyGrid, setDelay, zerosOn } from './frequency-grid'
import type { HrirSet } from '../signal/hrir-set'
import { bassReceiver, earReceiver, omniReceiver, type Receiver } from './receivers'
import { reflectionsOf, WAVE_DIRECTIONS, WAVE_PAIRS } from './reflections'
import { ENVIRONMENTS, requireScene, type Scene, speedOfSoundIn } from './scenes'
import { dot, norm, plus } from './vectors'

/** The plant on the field's grid, for any pose. Time zero is the same for all. */
export type SoundField = (pose: Pose) => PathSpectra

/** Leaves KEMAR's ear-canal resonance near 0 dB at 1.4 m, with headroom for reflections and for leaning in. */
const SENSITIVITY = 0.125
/**
 * The amplifier is turned down if a loudspeaker is nearer than this, as an engineer would. It has one volume for all
 * of them, so that filters for some of a scene's loudspeakers work whichever others are there.
 */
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
  const speedMPerS = speedOfSoundIn(scene)
  const speedRatio = speedMPerS / SPEED_OF_SOUND_M_PER_S
  const ears = [earReceiver(head, 'left', grid, speedRatio), earReceiver(head, 'right', grid, speedRatio)]
  const receivers = pickup === 'ears' ? ears : Array<Receiver>(2).fill(omniReceiver(head, grid))
  const ofBass = receivers.map((receiver) => bassReceiver(head, receiver, grid))
  const receiversOf = scene.loudspeakers.map(({ driver }) => (playsOnlyBass(driver) ? ofBass : receivers))
  const drivers = scene.loudspeakers.map(({ driver }) => driver && driverResponse(driver, grid))
  const speakers = scene.loudspeakers.map(({ place }) => place)
  const reflections = box ? speakers.map((speaker) => reflectionsOf(box, speaker, grid, speedMPerS)) : []
  const nearestM = Math.min(...speakers.flatMap((at) => ears.map((ear) => norm(plus(at, ear.position, -1)))))
  const volume = SENSITIVITY * Math.min(1, nearestM / FULL_VOLUME_DISTANCE_M)
  const [response, delay] = [zerosOn(grid), zerosOn(grid)]
  const unfiltered = delayOn(grid, 0, 1)

  /**
   * Parallax: an ear hears a source as it heard the measuring loudspeaker that stood on the same line from
   * that ear. The difference between their distances from the ear sets gain and delay.
   */
  function addSource(sum: Spectrum, receiver: Receiver, pose: Pose, source: Point, filter: Spectrum): void {
    const ear = receiver.position
    const ray = plus(turned(plus(source, pose, -1), -pose.yawDeg), ear, -1)
    const sourceM = norm(ray)
    const along = dot(ear, ray) / sourceM
    const measuredM = Math.sqrt(along * along + head.distanceM ** 2 - dot(ear, ear)) - along
    const delayS = (head.distanceM + sourceM - measuredM) / speedMPerS
    receiver.respond(response, plus(ear, ray, measuredM / sourceM), delayS, (volume * measuredM) / sourceM)
    addProduct(sum, response, filter)
  }

  let facing: { yawDeg: number; zM: number; pairs: PathSpectra[] } | undefined

  /** Each pair of plane waves as heard above or below the nominal position. Kept while the head stays level. */
  function pairsHeard({ yawDeg, zM }: Pose): PathSpectra[] {
    if (facing?.yawDeg === yawDeg && facing.zM === zM) return facing.pairs
    const pairs = Array.from({ length: WAVE_PAIRS }, () =>
      pathMatrix(speakers.length, 2, () => zerosOn(grid)),
    )
    WAVE_DIRECTIONS.forEach((direction, wave) => {
      const delayS = -(direction.zM * zM) / speedMPerS
      for (const both of new Set(receiversOf)) {
        both.forEach((receiver, ear) => {
          receiver.respond(response, turned(direction, -yawDeg), delayS, volume * head.distanceM)
          reflections.forEach(({ waves }, speaker) => {
            if (receiversOf[speaker] === both)
              addProduct(pairs[wave % WAVE_PAIRS][speaker][ear], response, waves[wave])
          })
        })
      }
    })
    facing = { yawDeg, zM, pairs }
    return pairs
  }

  return (pose) => {
    requireScene(scene, pose)
    const paths = pathMatrix(speakers.length, 2, (speaker, ear) => {
      const [receiver, sum] = [receiversOf[speaker][ear], zerosOn(grid)]
      addSource(sum, receiver, pose, speakers[speaker], unfiltered)
      for (const { position, filter } of reflections[speaker]?.early ?? []) {
        addSource(sum, receiver, pose, position, filter)
      }
      return sum
    })
    if (box) {
      pairsHeard(pose).forEach((heard, pair) => {
        const { xM, yM } = WAVE_DIRECTIONS[pair]
        setDelay(delay, grid, -(xM * pose.xM + yM * pose.yM) / speedMPerS, 1)
        paths.forEach(([left, right], speaker) => {
          addScaled(left, right, heard[speaker][0], heard[speaker][1], delay)
        })
      })
    }
    return mapMatrix(paths, (path, speaker) => (drivers[speaker] ? multiplyBy(path, drivers[speaker]) : path))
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
