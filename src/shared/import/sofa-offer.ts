import { LIMITS, requireAtMost } from '../limits'
import { EXACT_DEG, layoutOf, nearestSpeaker, type SofaLayout } from '../formats/sofa/layout'
import type { Sofa } from '../formats/sofa/read'
import { type Direction, directionOf, seenFrom } from '../formats/sofa/scene'
import { type Point, type Pose, speakerPairSchema, wrapDegrees } from '../geometry'
import { Refusal } from '../refusal'
import { firstPositionWarning, requireNumber, requireSameRate } from './choices'
import type { Offer, SofaChoices, Track } from './offer'
import type { ImportOptions } from './options'
import { leftReceiver } from './sides'

type Pair = readonly [number, number]

const DEFAULT_AZIMUTHS_DEG: Pair = [30, -30]
const SIDES = ['left', 'right'] as const

const tenths = (value: number): number => Number(value.toFixed(1)) + 0

function describe({ azimuthDeg, elevationDeg }: Direction): string {
  return `${tenths(azimuthDeg)}°${Math.abs(elevationDeg) > EXACT_DEG ? ` (elevation ${tenths(elevationDeg)}°)` : ''}`
}

const clean = (value: number): number => Number(value.toFixed(6)) + 0
const cleanPoint = ({ xM, yM, zM }: Point): Point => ({ xM: clean(xM), yM: clean(yM), zM: clean(zM) })

function relativePose(origin: Pose, pose: Pose): Pose {
  return { ...cleanPoint(seenFrom(origin, pose)), yawDeg: clean(wrapDegrees(pose.yawDeg - origin.yawDeg)) }
}

/** The position that faces most nearly along x, and of those the nearest to the middle of all. */
function frontalPose({ positions }: SofaLayout): Pose {
  const poses = positions.map(({ pose }) => pose)
  const [xM, yM, zM] = (['xM', 'yM', 'zM'] as const).map(
    (axis) => poses.reduce((sum, pose) => sum + pose[axis], 0) / poses.length,
  )
  const cost = (pose: Pose): number =>
    1000 * Math.abs(pose.yawDeg) + Math.hypot(pose.xM - xM, pose.yM - yM, pose.zM - zM)
  return poses.reduce((best, pose) => (cost(pose) < cost(best) - 1e-6 ? pose : best))
}

export function sofaChoices(sofa: Sofa): SofaChoices {
  const layout = layoutOf(sofa)
  const origin = frontalPose(layout)
  return {
    convention: sofa.convention,
    speakers: layout.speakers.map((point) => directionOf(seenFrom(origin, point))),
    poses: layout.positions.map(({ pose }) => relativePose(origin, pose)),
  }
}

/** Azimuths are those that the head sees facing forward or, failing that, at the first position asked for. */
function chooseSpeakers(
  layout: SofaLayout,
  firstPose: Pose,
  options: ImportOptions,
  warnings: string[],
): Pair {
  const { speakers, located } = layout
  const origin = frontalPose(layout)
  if (speakers.length < 2) throw new Refusal('A plant needs two loudspeakers; the file holds one.')
  if (options.emitters) {
    const [left, right] = options.emitters.map((number) =>
      requireNumber(number, speakers.length, 'loudspeaker'),
    )
    return [left, right]
  }
  if (!located) {
    if (speakers.length > 2) {
      throw new Refusal(
        `The file does not say where its ${speakers.length} loudspeakers stand. Choose two emitters by number.`,
      )
    }
    warnings.push(
      'The file does not say where its two loudspeakers stand. The first was taken as the left one.',
    )
    return [0, 1]
  }
  if (!options.azimuthsDeg && speakers.length === 2) {
    const [first, second] = speakers.map((point) => seenFrom(origin, point).yM)
    return first >= second ? [0, 1] : [1, 0]
  }

  const wanted = options.azimuthsDeg ?? DEFAULT_AZIMUTHS_DEG
  const attempts = [origin, firstPose].map((pose) => {
    const found = wanted.map((azimuthDeg) => nearestSpeaker(speakers, pose, azimuthDeg))
    return { pose, found, errorDeg: Math.max(...found.map(({ errorDeg }) => errorDeg)) }
  })
  const { pose, found } = attempts[attempts[1].errorDeg < attempts[0].errorDeg - EXACT_DEG ? 1 : 0]
  if (!options.azimuthsDeg) warnings.push('No loudspeakers were chosen, so those at 30° and −30° were taken.')
  found.forEach(({ speaker, errorDeg, fits }, side) => {
    const nearest = `number ${speaker + 1} at ${describe(directionOf(seenFrom(pose, speakers[speaker])))}`
    const missing = `The file has no loudspeaker at azimuth ${wanted[side]}° and ear height`
    if (!fits)
      throw new Refusal(
        `${missing}; the nearest is ${nearest}. Choose other azimuths, or emitters by number.`,
      )
    if (errorDeg > EXACT_DEG)
      warnings.push(`${missing}. The nearest, ${nearest}, was taken as the ${SIDES[side]} one.`)
  })
  return [found[0].speaker, found[1].speaker]
}

/** The chosen head positions of a SOFA file, each with the responses of two loudspeakers at every receiver. */
export function offerSofa(sofa: Sofa, options: ImportOptions): Offer {
  if (sofa.receivers < 2) throw new Refusal('A plant needs two ears; the file holds one receiver.')
  requireAtMost(sofa.receivers, LIMITS.channels, 'receivers')
  requireSameRate(sofa.sampleRateHz, options.sampleRateHz)
  const layout = layoutOf(sofa)
  const numbers = options.measurements ?? [1]
  requireAtMost(numbers.length, LIMITS.positions, 'head positions')
  requireAtMost(
    numbers.length * 2 * sofa.receivers * sofa.frames,
    LIMITS.samples,
    'samples in these positions',
  )
  const chosen = numbers.map(
    (number) =>
      layout.positions[requireNumber(number, layout.positions.length, 'measurement (head position)')],
  )
  const ears = leftReceiver(sofa)
  const warnings = [...ears.warnings]
  if (!options.measurements && layout.positions.length > 1)
    warnings.push(firstPositionWarning(layout.positions.length))
  const pair = chooseSpeakers(layout, chosen[0].pose, options, warnings)
  if (pair[0] === pair[1])
    throw new Refusal(`Loudspeaker ${pair[0] + 1} would be both the left and the right one. Choose two.`)

  const origin = frontalPose(layout)
  const [left, right] = pair.map((speaker) => seenFrom(origin, layout.speakers[speaker]))
  const positions = chosen.map(({ pose, shots }, index) => ({
    name: `Measurement ${numbers[index]}`,
    pose: relativePose(origin, pose),
    files: [0],
    tracks: pair.flatMap((speaker, side): Track[] => {
      const shot = shots.get(speaker)
      if (!shot)
        throw new Refusal(`Loudspeaker ${speaker + 1} was not measured at head position ${numbers[index]}.`)
      const place = layout.located ? ` at ${describe(directionOf([left, right][side]))}` : ''
      return Array.from({ length: sofa.receivers }, (_, receiver) => ({
        name: `${SIDES[side]}:${receiver + 1}`,
        label: `loudspeaker ${speaker + 1}${place}, receiver ${receiver + 1}`,
        samples: sofa.response(shot.measurement, receiver, shot.emitter),
        delaySamples: sofa.delaySamples(shot.measurement, receiver, shot.emitter),
      }))
    }),
  }))
  return {
    sampleRateHz: sofa.sampleRateHz,
    positions,
    suggested:
      sofa.receivers > 2
        ? `The file holds ${sofa.receivers} receivers and does not say which are the ears.`
        : ears.receiver === 0
          ? [0, 1, 2, 3]
          : [1, 0, 3, 2],
    timeZeroSample: 0,
    emitters: [pair[0] + 1, pair[1] + 1],
    speakers: layout.located
      ? speakerPairSchema.safeParse({ left: cleanPoint(left), right: cleanPoint(right) }).data
      : undefined,
    warnings,
  }
}
