// What is derived knows what it came from. These functions say, in a sentence each, what has changed since.
import { warmerCOf } from '../design/method'
import { distanceBetween, samePlace, samePose } from '../geometry'
import type { Rig } from '../rig'
import { ROOM_TEMPERATURE_C } from '../signal/air-temperature'
import { idsOf, type UsedLoudspeaker } from './loudspeakers'
import { measuredPositions } from './queries'
import type { DesignRecord, Session, Take } from './records'
import { trackerChanges } from './tracker-frame'

/** In a room, half a degree already costs several dB of separation. */
const SAME_AIR_C = 0.5

function placeChanges({ setup }: Rig, used: readonly UsedLoudspeaker[]): string[] {
  return used.flatMap(({ id, name, place }) => {
    const now = setup.loudspeakers.find((loudspeaker) => loudspeaker.id === id)
    if (!now) return [`The loudspeaker “${name}” has been removed.`]
    const movedM = distanceBetween(now.place, place)
    return samePlace(now.place, place)
      ? []
      : [`The loudspeaker “${now.name}” has been moved by ${Number((100 * movedM).toFixed(1))} cm.`]
  })
}

/** The air that a design is for: that of its takes, shifted by its setting. Null where none was recorded. */
export function designAirC({ temperatureC, settings }: DesignRecord): number | null {
  return temperatureC === null ? null : temperatureC + warmerCOf(settings)
}

function sourceChanges(rig: Rig, design: DesignRecord): string[] {
  const session = rig.sessions.find(({ id }) => id === design.sessionId)
  if (!session) return ['The session that it was designed from has been deleted.']
  const inUse = measuredPositions(rig, session, idsOf(design.loudspeakers))
  return design.sources.flatMap(({ takeId, positionId, name, pose }) => {
    const position = session.positions.find(({ id }) => id === positionId)
    if (!position) {
      return [
        `${name ? `The position “${name}”` : 'A position'} that it was designed from has been deleted, and counts in no figure.`,
      ]
    }
    const take = inUse.find((each) => each.position === position)?.take
    if (!take)
      return [`“${position.name}” no longer has the take that it was designed from, and counts in no figure.`]
    if (take.id !== takeId) return [`“${position.name}” has been measured again.`]
    return pose && !samePose(pose, position) ? [`“${position.name}” has been given another place.`] : []
  })
}

/** A design's worst position and width improve when any measured position goes, whether it was designed from or not. */
function otherDeletions({ trash }: Rig, design: DesignRecord, session: Session | null): string[] {
  return trash.flatMap(({ position, records, createdAt }) =>
    position &&
    position.sessionId === session?.id &&
    createdAt > design.createdAt &&
    records.some(({ collection }) => collection === 'takes') &&
    design.sources.every(({ positionId }) => positionId !== position.value.id)
      ? [`The position “${position.value.name}” is in the trash, and counts in no figure.`]
      : [],
  )
}

/** What has changed since the design was made, and how the air of `session` differs from the air it is for. */
export function changesSinceDesign(rig: Rig, design: DesignRecord, session: Session | null): string[] {
  const [madeForC, airC] = [designAirC(design), session?.temperatureC ?? null]
  const toleranceC = Math.max(SAME_AIR_C, Number(design.settings.temperatureToleranceC ?? 0))
  const otherAir = madeForC !== null && airC !== null && Math.abs(airC - madeForC) > toleranceC
  return [
    ...sourceChanges(rig, design),
    ...otherDeletions(rig, design, session),
    ...placeChanges(rig, design.loudspeakers),
    ...trackerChanges(rig.setup, design),
    ...(otherAir
      ? [`It is made for air at ${Number(madeForC.toFixed(1))} °C, and this session’s is at ${airC} °C.`]
      : []),
  ]
}

/** Whether the take's position has been given another pose since. */
export function isPoseOutdated({ sessions }: Rig, { sessionId, positionId, pose }: Take): boolean {
  const position = sessions.find(({ id }) => id === sessionId)?.positions.find(({ id }) => id === positionId)
  return Boolean(position && pose && !samePose(position, pose))
}

/** A session's takes in which a loudspeaker has another place than now. Those of the simulator cannot be wrong about it. */
export function takesWithOtherPlaces({ takes, setup }: Rig, sessionId: string): Take[] {
  const hasMoved = ({ id, place }: UsedLoudspeaker): boolean =>
    setup.loudspeakers.some((now) => now.id === id && !samePlace(now.place, place))
  return takes.filter(
    (take) => take.sessionId === sessionId && take.origin !== 'simulated' && take.loudspeakers.some(hasMoved),
  )
}

/** What has been moved since a take: its position, or any of these loudspeakers. By default they are all of its own. */
export function movesSinceTake(rig: Rig, take: Take, loudspeakerIds = idsOf(take.loudspeakers)): string[] {
  const used = take.loudspeakers.filter(({ id }) => loudspeakerIds.includes(id))
  const ofPosition = isPoseOutdated(rig, take) ? ['Its position has been given another place.'] : []
  return [...ofPosition, ...placeChanges(rig, used)]
}

/** What has changed in the rig since a take was made, so that the same take today could come out otherwise. */
export function changesSinceTake(rig: Rig, take: Take): string[] {
  const { setup } = rig
  const airC = rig.sessions.find(({ id }) => id === take.sessionId)?.temperatureC ?? null
  const rewired = take.loudspeakers.flatMap(({ id, output }) => {
    const now = setup.loudspeakers.find((loudspeaker) => loudspeaker.id === id)
    return now && now.output !== output
      ? [`“${now.name}” has gone from output ${output} to ${now.output}.`]
      : []
  })
  const { wiring, scene } = take
  // A temperature that is entered after a real take only records what the air was.
  const takenAtC = take.temperatureC ?? (scene ? ROOM_TEMPERATURE_C : airC)
  const [left, right] =
    wiring && take.kind !== 'reference' ? wiring.inputs : [setup.ears.left.input, setup.ears.right.input]
  const hasOtherDriver = ({ id, driver }: UsedLoudspeaker): boolean =>
    setup.loudspeakers.some((now) => now.id === id && now.driver !== driver)
  const isRerouted = wiring && setup.device && wiring.outputDevice !== setup.device.outputDevice
  const isOtherAir = airC !== null && takenAtC !== null && Math.abs(airC - takenAtC) > SAME_AIR_C
  return [
    ...movesSinceTake(rig, take),
    ...rewired,
    (left !== setup.ears.left.input || right !== setup.ears.right.input) && 'The ears are on other inputs.',
    isRerouted && 'The rig plays on another device.',
    scene && scene.environment !== setup.environment && 'The simulator models another space.',
    scene && take.loudspeakers.some(hasOtherDriver) && 'The simulator models another kind of loudspeaker.',
    isOtherAir && `The session’s air has gone from ${takenAtC} to ${airC} °C.`,
  ].filter((change) => typeof change === 'string')
}
