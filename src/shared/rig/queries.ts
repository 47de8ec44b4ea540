import { type Point, type Pose, poseSchema } from '../geometry'
import { Refusal } from '../refusal'
import type { Rig } from '../rig'
import { idsOf } from './loudspeakers'
import type { DesignRecord, Position, Session, Take, TakeKind } from './records'
import type { System } from './setup'

/** A take as a session lists it. It holds no sound; what designs and scores consume is an `Observation`. */
export interface ListedTake {
  readonly position: Position
  readonly take: Take
  /** Where the head was in the take, whatever the position says by now. */
  readonly pose: Pose
}

export function listedAt(position: Position, take: Take): ListedTake {
  return { position, take, pose: take.pose ?? poseSchema.parse(position) }
}

export function byId<T extends { readonly id: string }>(items: readonly T[], id: string, what: string): T {
  const item = items.find((candidate) => candidate.id === id)
  if (!item)
    throw new Refusal(`That ${what} is no longer in the rig. If it was deleted, restore it from the trash.`)
  return item
}

/** The newest item with this name or id. An error lists the names that there are. */
export function byName<T extends { id: string; name: string }>(
  items: readonly T[],
  name: string,
  what: string,
): T {
  const item = items.findLast((candidate) => candidate.name === name || candidate.id === name)
  if (item) return item
  const names = items.map((candidate) => JSON.stringify(candidate.name)).join(', ')
  throw new Refusal(
    `There is no ${what} named "${name}". ${names ? `There are: ${names}.` : 'There are none.'}`,
  )
}

/**
 * The newest design with this name or id, or the newest of all; those made in the session come first. Unless a system
 * is given, the first system's designs are preferred, and the other systems' serve where it has none that fits.
 */
export function findDesign(
  { designs, setup }: Rig,
  { session, system, name }: { session: Session; system?: System; name?: string },
): DesignRecord {
  const rankOf = ({ systemId, sessionId }: DesignRecord): number =>
    2 * Number(systemId === setup.systems[0].id) + Number(sessionId === session.id)
  const ranked = designs
    .filter(({ systemId }) => !system || systemId === system.id)
    .sort((a, b) => rankOf(a) - rankOf(b))
  const design = name ? byName(ranked, name, 'design') : ranked.at(-1)
  if (!design) throw new Refusal(`The rig has no design for system "${(system ?? setup.systems[0]).name}".`)
  return design
}

/** A system's id, or the ids of any choice of loudspeakers. */
export type LoudspeakerChoice = string | readonly string[]

function loudspeakerIdsOf({ setup }: Rig, choice: LoudspeakerChoice): readonly string[] {
  return typeof choice === 'string'
    ? (setup.systems.find(({ id }) => id === choice)?.loudspeakerIds ?? [])
    : choice
}

/** Whether a take or a design has every one of these loudspeakers. */
export function covers(
  { loudspeakers }: Pick<Take, 'loudspeakers'>,
  loudspeakerIds: readonly string[],
): boolean {
  const own = idsOf(loudspeakers)
  return loudspeakerIds.length > 0 && loudspeakerIds.every((id) => own.includes(id))
}

/** The session's takes that swept all of these loudspeakers in one stream: oldest first, of every kind and status. */
export function takesOf(rig: Rig, session: Session, choice: LoudspeakerChoice): Take[] {
  const loudspeakerIds = loudspeakerIdsOf(rig, choice)
  return rig.takes.filter((take) => take.sessionId === session.id && covers(take, loudspeakerIds))
}

/** Of several accepted takes at one place, that with the latest such time is the one in use. */
export function inUseSince({ chosenAt, createdAt }: Take): string {
  return chosenAt ?? createdAt
}

function acceptedTakes(rig: Rig, session: Session, choice: LoudspeakerChoice, kind: TakeKind): Take[] {
  return takesOf(rig, session, choice)
    .filter((take) => take.kind === kind && take.status === 'accepted')
    .sort((a, b) => Date.parse(inUseSince(a)) - Date.parse(inUseSince(b)))
}

/** The session's positions that have an accepted plant, in the session's order, each with the one in use. */
export function measuredPositions(rig: Rig, session: Session, choice: LoudspeakerChoice): ListedTake[] {
  const accepted = acceptedTakes(rig, session, choice, 'plant')
  const newest = new Map(accepted.map((take) => [take.positionId, take]))
  return session.positions.flatMap((position) => {
    const take = newest.get(position.id)
    return take ? [listedAt(position, take)] : []
  })
}

export function referenceTake(rig: Rig, session: Session, choice: LoudspeakerChoice): Take | undefined {
  return acceptedTakes(rig, session, choice, 'reference').at(-1)
}

/** What a separation figure rests on. One from the very take that the filters came from is only a ceiling. */
export const EVIDENCE_LABELS = {
  design: 'predicted on design data',
  retake: 'predicted on a later take',
  'left-out': 'predicted on a position left out',
  'other-session': 'predicted on another session’s take',
  remeasured: 're-measured',
} as const
export type Evidence = keyof typeof EVIDENCE_LABELS

export type SourceTakes = readonly Pick<DesignRecord['sources'][number], 'takeId' | 'positionId'>[]

export function evidenceOf(sources: SourceTakes, take: Take): Evidence {
  if (take.kind === 'verification') return 'remeasured'
  if (sources.some((source) => source.takeId === take.id)) return 'design'
  return sources.some((source) => source.positionId === take.positionId) ? 'retake' : 'left-out'
}

/** Where these loudspeakers stood in a take. */
export function placesIn({ loudspeakers }: Take, loudspeakerIds: readonly string[]): Point[] {
  return loudspeakerIds.map((id) => byId(loudspeakers, id, 'loudspeaker').place)
}
