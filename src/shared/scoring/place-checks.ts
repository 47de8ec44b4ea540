// Whether the loudspeakers' places, as they were typed, agree with the arrivals in the takes.
import { arrivalsAt, gradientCorrections, knownPlaces } from '../design/seat/arrivals'
import { degrees, HEAD_RADIUS_M, type Point, SPEED_OF_SOUND_M_PER_S } from '../geometry'
import type { Observation } from '../evaluation/observation'
import { showsDirection } from '../signal/role-proposal'
import type { DescribedLoudspeaker } from '../signal/roles'
import { directSound, lagAcrossHead } from '../signal/sidedness'

/** Heads differ in size, and reflections bend the direct sound, so one take shows a direction no better than this. */
export const SIDE_TOLERANCE_DEG = 25
/** The ears' time difference says nothing where their direct sounds are less alike than this. */
const LEAST_LIKENESS = 0.7
/** A gradient that is off by this much belongs to a direction that is about 30° off. */
const GRADIENT_TOLERANCE = 0.5

/** In the bass, a source θ to the left reaches a sphere's ears with a path difference of 3·sin θ radii. */
function bassLateralDeg(differenceM: number): number {
  return degrees(Math.asin(Math.max(-1, Math.min(1, differenceM / (3 * HEAD_RADIUS_M)))))
}

const sideText = (leftDeg: number): string =>
  Math.abs(leftDeg) < 5
    ? 'in the middle'
    : `${5 * Math.round(Math.abs(leftDeg) / 5)}° to the ${leftDeg > 0 ? 'left' : 'right'}`

/** For each loudspeaker, the angle to the left at which the take hears it, and that at which its place says it stands. */
export function sidesIn(
  { plant, pose }: Observation,
  places: readonly Point[],
): { heardDeg: number | null; typedDeg: number }[] {
  const { paths, sampleRateHz } = plant
  const arrivals = arrivalsAt(places, pose)
  return paths.map((ears, speaker) => {
    const [left, right] = directSound(ears, sampleRateHz)
    const { lagSamples, height } = lagAcrossHead(left, right, sampleRateHz, 1)
    const heardM = (lagSamples * SPEED_OF_SOUND_M_PER_S) / sampleRateHz
    const typedDeg = degrees(Math.asin(arrivals[speaker][0].bearing[1]))
    const isClear = height >= LEAST_LIKENESS && showsDirection(plant, speaker)
    return { heardDeg: isClear ? bassLateralDeg(heardM) : null, typedDeg }
  })
}

export interface TakesWithNames {
  readonly observations: readonly Observation[]
  readonly loudspeakers: readonly DescribedLoudspeaker[]
}

/** One take shows to which side each loudspeaker stands. Several positions also show whether it is ahead or behind. */
export function placeWarnings({ observations, loudspeakers }: TakesWithNames): string[] {
  const places = knownPlaces(observations[0].places)
  if (!places) return []
  const [plants, poses] = [observations.map(({ plant }) => plant), observations.map(({ pose }) => pose)]
  const corrections = gradientCorrections({ plants, poses, places })
  const names = loudspeakers.map(({ name }) => `“${name}”`)
  const ofSides = sidesIn(observations[0], places).flatMap(({ heardDeg, typedDeg }, speaker) =>
    heardDeg !== null && Math.abs(heardDeg - typedDeg) > SIDE_TOLERANCE_DEG
      ? `${names[speaker]} is heard ${sideText(heardDeg)}, but its place is ${sideText(typedDeg)}. Check its place and its wiring.`
      : [],
  )
  if (ofSides.length > 0) return ofSides
  // A reflection can mislead one ear, so both must disagree. Only differences between loudspeakers show, so one wrong
  // place can cast doubt on the others.
  const suspects = names.filter((_, speaker) =>
    corrections[speaker].every((correction) => Math.hypot(...correction) > GRADIENT_TOLERANCE),
  )
  if (suspects.length === 0) return []
  const whose = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(suspects)
  return [
    `As the head moves, the sound does not arrive as the place of ${whose} says. The takes are believed where they show better; check the places and the poses.`,
  ]
}
