import { LIMITS, requireAtMost } from '../limits'
import { EXACT_DEG, layoutOf, nearestSpeaker, type SofaLayout } from '../formats/sofa/layout'
import { ASSUMED_DISTANCE_M, type Sofa } from '../formats/sofa/read'
import { type Direction, directionOf, lacksDistance, seenFrom } from '../formats/sofa/scene'
import { distanceBetween, NOMINAL_POSE, type Point, pointSchema, type Pose, wrapDegrees } from '../geometry'
import { SIDE_NAMES } from '../measurement/findings'
import { Refusal } from '../refusal'
import { averageOf } from '../signal/statistics'
import { firstPositionWarning, positionIndex, requireNumber, requireSameRate } from './choices'
import type { Offer, SofaChoices, Track } from './offer'
import { type ImportOptions, loudspeakersOf } from './options'
import { leftReceiver } from './sides'

const DEFAULT_AZIMUTHS_DEG = [30, -30]

const tenths = (value: number): number => Number(value.toFixed(1)) + 0

function describe({ azimuthDeg, elevationDeg }: Direction): string {
  return `${tenths(azimuthDeg)}°${Math.abs(elevationDeg) > EXACT_DEG ? ` (elevation ${tenths(elevationDeg)}°)` : ''}`
}

const clean = (value: number): number => Number(value.toFixed(6)) + 0
const cleanPoint = ({ xM, yM, zM }: Point): Point => ({ xM: clean(xM), yM: clean(yM), zM: clean(zM) })

/** The layout as seen from the position that faces most nearly along x, and of those the nearest to the middle of all. */
function frontalLayout(sofa: Sofa): SofaLayout {
  const { speakers, positions, located } = layoutOf(sofa)
  const poses = positions.map(({ pose }) => pose)
  const [xM, yM, zM] = (['xM', 'yM', 'zM'] as const).map((axis) => averageOf(poses.map((pose) => pose[axis])))
  const cost = (pose: Pose): number => 1000 * Math.abs(pose.yawDeg) + distanceBetween(pose, { xM, yM, zM })
  const origin = poses.reduce((best, pose) => (cost(pose) < cost(best) - 1e-6 ? pose : best))
  const relative = positions.map(({ pose, shots }) => {
    const yawDeg = clean(wrapDegrees(pose.yawDeg - origin.yawDeg))
    return { pose: { ...cleanPoint(seenFrom(origin, pose)), yawDeg }, shots }
  })
  return { speakers: speakers.map((point) => seenFrom(origin, point)), positions: relative, located }
}

export function sofaChoices(sofa: Sofa): SofaChoices {
  const { speakers, positions } = frontalLayout(sofa)
  const poses = positions.map(({ pose }) => pose)
  return { convention: sofa.convention, speakers: speakers.map(directionOf), poses }
}

/** Azimuths are those that the head sees facing forward or, failing that, at the first position asked for. */
function chooseSpeakers(
  { speakers, located }: SofaLayout,
  firstPose: Pose,
  options: ImportOptions,
  warnings: string[],
): number[] {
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
    if (count > 2)
      warnings.push("The loudspeakers were taken in the file's order, the first two as the main pair.")
    return speakers[0].yM >= speakers[1].yM ? all : [1, 0, ...all.slice(2)]
  }
  if (!options.azimuthsDeg && count > 2)
    throw new Refusal(
      `The file holds ${speakers.length} loudspeakers. Choose ${count} by azimuth or by number.`,
    )

  const wanted = options.azimuthsDeg ?? DEFAULT_AZIMUTHS_DEG
  const attempts = [NOMINAL_POSE, firstPose].map((pose) => {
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
    const role = side < 2 ? `the ${SIDE_NAMES[side]} one` : `loudspeaker ${side + 1}`
    if (errorDeg > EXACT_DEG) warnings.push(`${missing}. The nearest, ${nearest}, was taken as ${role}.`)
  })
  return found.map(({ speaker }) => speaker)
}

/** The chosen head positions of a SOFA file, each with the responses of the chosen loudspeakers at every receiver. */
export function offerSofa(sofa: Sofa, options: ImportOptions): Offer {
  if (sofa.receivers < 2) throw new Refusal('A plant needs two ears; the file holds one receiver.')
  requireAtMost(sofa.receivers, LIMITS.channels, 'receivers')
  requireSameRate(sofa.sampleRateHz, options.sampleRateHz)
  const layout = frontalLayout(sofa)
  const numbers = options.measurements ?? [1]
  requireAtMost(numbers.length, LIMITS.positions, 'head positions')
  const sampleCount = numbers.length * loudspeakersOf(options) * sofa.receivers * sofa.frames
  requireAtMost(sampleCount, LIMITS.samples, 'samples in these positions')
  const chosen = numbers.map((number) => layout.positions[positionIndex(number, layout.positions.length)])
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

  const places = speakers.map((speaker) => layout.speakers[speaker])
  const positions = chosen.map(({ pose, shots }, index) => ({
    name: `Measurement ${numbers[index]}`,
    pose,
    files: [0],
    tracks: speakers.flatMap((speaker, side): Track[] => {
      const shot = shots.get(speaker)
      if (!shot)
        throw new Refusal(`Loudspeaker ${speaker + 1} was not measured at head position ${numbers[index]}.`)
      const place = layout.located ? ` at ${describe(directionOf(places[side]))}` : ''
      return Array.from({ length: sofa.receivers }, (_, receiver) => ({
        name: `${SIDE_NAMES[side] ?? side + 1}:${receiver + 1}`,
        label: `loudspeaker ${speaker + 1}${place}, receiver ${receiver + 1}`,
        file: 0,
        ...sofa.response(shot.measurement, receiver, shot.emitter),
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
