import { LIMITS, requireAtMost } from '../limits'
import { EXACT_DEG, layoutOf, nearestSpeaker, type SofaLayout } from '../formats/sofa/layout'
import { ASSUMED_DISTANCE_M, type Sofa } from '../formats/sofa/read'
import { type Direction, directionOf, lacksDistance, seenFrom } from '../formats/sofa/scene'
import { type Point, type Pose, pointSchema, wrapDegrees } from '../geometry'
import { Refusal } from '../refusal'
import { firstPositionWarning, requireNumber, requireSameRate } from './choices'
import type { Offer, SofaChoices, Track } from './offer'
import { type ImportOptions, loudspeakersOf } from './options'
import { leftReceiver } from './sides'

const DEFAULT_AZIMUTHS_DEG = [30, -30]
const SIDES = ['left', 'right']
const roleOf = (loudspeaker: number): string => SIDES[loudspeaker] ?? `${loudspeaker + 1}`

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
): number[] {
  const { speakers, located } = layout
  const origin = frontalPose(layout)
  const count = loudspeakersOf(options)
  if (speakers.length < 2) throw new Refusal('A plant needs two loudspeakers; the file holds one.')
  const listed = options.emitters ?? options.azimuthsDeg
  if (listed && listed.length !== count)
    throw new Refusal(`Expected ${count} loudspeakers; ${listed.length} were chosen.`)
  if (options.emitters)
    return options.emitters.map((number) => requireNumber(number, speakers.length, 'loudspeaker'))
  if (speakers.length < count)
    throw new Refusal(`Expected ${count} loudspeakers; the file holds ${speakers.length}.`)
  const all = [...speakers.keys()]
  if (!located) {
    const unplaced = `The file does not say where its ${speakers.length} loudspeakers stand.`
    if (speakers.length > count) throw new Refusal(`${unplaced} Choose ${count} emitters by number.`)
    warnings.push(`${unplaced} The first was taken as the left one.`)
    return all
  }
  if (!options.azimuthsDeg && speakers.length === count) {
    const [first, second] = speakers.map((point) => seenFrom(origin, point).yM)
    if (count > 2)
      warnings.push("The loudspeakers were taken in the file's order, the first two as the main pair.")
    return first >= second ? all : [1, 0, ...all.slice(2)]
  }
  if (!options.azimuthsDeg && count > 2)
    throw new Refusal(
      `The file holds ${speakers.length} loudspeakers. Choose ${count} by azimuth or by number.`,
    )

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
      warnings.push(
        `${missing}. The nearest, ${nearest}, was taken as ${side < 2 ? `the ${SIDES[side]} one` : `loudspeaker ${side + 1}`}.`,
      )
  })
  return found.map(({ speaker }) => speaker)
}

/** The chosen head positions of a SOFA file, each with the responses of the chosen loudspeakers at every receiver. */
export function offerSofa(sofa: Sofa, options: ImportOptions): Offer {
  if (sofa.receivers < 2) throw new Refusal('A plant needs two ears; the file holds one receiver.')
  requireAtMost(sofa.receivers, LIMITS.channels, 'receivers')
  requireSameRate(sofa.sampleRateHz, options.sampleRateHz)
  const layout = layoutOf(sofa)
  const numbers = options.measurements ?? [1]
  requireAtMost(numbers.length, LIMITS.positions, 'head positions')
  requireAtMost(
    numbers.length * loudspeakersOf(options) * sofa.receivers * sofa.frames,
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
  const speakers = chooseSpeakers(layout, chosen[0].pose, options, warnings)
  const twice = speakers.findIndex((speaker, index) => speakers.indexOf(speaker) < index)
  if (twice > 0) {
    const roles = twice === 1 ? 'both the left and the right one' : 'taken twice'
    throw new Refusal(`Loudspeaker ${speakers[twice] + 1} would be ${roles}. Choose different ones.`)
  }
  const hasDistances = !speakers.some((speaker) => {
    const shot = chosen[0].shots.get(speaker)
    return shot && lacksDistance(sofa, shot.measurement, shot.emitter)
  })
  if (!hasDistances)
    warnings.push(
      `The file gives its loudspeakers a radius of 0. Their directions were kept, at ${ASSUMED_DISTANCE_M} m.`,
    )

  const origin = frontalPose(layout)
  const places = speakers.map((speaker) => seenFrom(origin, layout.speakers[speaker]))
  const positions = chosen.map(({ pose, shots }, index) => ({
    name: `Measurement ${numbers[index]}`,
    pose: relativePose(origin, pose),
    files: [0],
    tracks: speakers.flatMap((speaker, side): Track[] => {
      const shot = shots.get(speaker)
      if (!shot)
        throw new Refusal(`Loudspeaker ${speaker + 1} was not measured at head position ${numbers[index]}.`)
      const place = layout.located ? ` at ${describe(directionOf(places[side]))}` : ''
      return Array.from({ length: sofa.receivers }, (_, receiver) => ({
        name: `${roleOf(side)}:${receiver + 1}`,
        label: `loudspeaker ${speaker + 1}${place}, receiver ${receiver + 1}`,
        file: 0,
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
        : speakers.flatMap((_, index) => [2 * index + ears.receiver, 2 * index + 1 - ears.receiver]),
    timeZeroSample: 0,
    emitters: speakers.map((speaker) => speaker + 1),
    places:
      layout.located && hasDistances ? pointSchema.array().safeParse(places.map(cleanPoint)).data : undefined,
    warnings,
  }
}
