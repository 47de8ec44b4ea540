import type { AddedCurve } from '#shared/api/import'
import type { CurveFile } from '#shared/formats/curve'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { NOMINAL_POSE, type Pose } from '#shared/geometry'
import type { Imported } from '#shared/import/plants'
import { nominalIndexOf, presetNamed, stemOf } from '#shared/import/position-names'
import { finding } from '#shared/measurement/findings'
import { Refusal } from '#shared/refusal'
import type { RecordReference, Rig } from '#shared/rig'
import { MAX_NAME_LENGTH, unusedName } from '#shared/rig/common'
import type { Loudspeaker } from '#shared/rig/loudspeakers'
import type { NamedPose } from '#shared/rig/position-presets'
import { byId, measuredPositions } from '#shared/rig/queries'
import type { Position, Session } from '#shared/rig/records'
import { loudspeakersOf } from '#shared/rig/setup'
import { newRecord } from '../../store/ids'
import type { RigStore } from '../../store/rig-store'
import { changePositions, emptySession, withPoses } from '../rig/sessions'
import { addTake } from '../takes'

export interface Destination {
  /** Null makes a new session. */
  readonly sessionId: string | null
  readonly systemId: string
  /** One for each imported position. Without them the files name and place the positions. */
  readonly positions?: readonly NamedPose[]
  readonly nominalIndex?: number
  /** The name of the only position. If the session has one of that name, it is that one. */
  readonly positionName?: string
  /** Moves the system's loudspeakers to where the file has them. */
  readonly moveSpeakers?: boolean
}

/** If `work` fails, the records that it has listed as written go to the trash. */
async function allOrNone(
  store: RigStore,
  work: (written: RecordReference[]) => Promise<void>,
): Promise<void> {
  const records: RecordReference[] = []
  try {
    await work(records)
  } catch (error) {
    if (records.length > 0)
      await store.moveToTrash({ label: 'an unfinished import', records }).catch(() => undefined)
    throw error
  }
}

/** Each column of levels becomes a curve of its own. */
export async function storeCurves(
  store: RigStore,
  files: readonly (NamedBytes & CurveFile)[],
): Promise<AddedCurve[]> {
  const added: AddedCurve[] = []
  await allOrNone(store, async (written) => {
    for (const { name: fileName, points, columns = [{ name: '', points }], warnings } of files) {
      for (const [index, column] of columns.entries()) {
        const wanted = `${stemOf([fileName])} ${column.name}`.slice(0, MAX_NAME_LENGTH).trim()
        const name = unusedName(wanted || 'Curve', store.rig.curves)
        const record = { ...newRecord(), name, points: column.points }
        await store.add('curves', record)
        written.push({ collection: 'curves', id: record.id })
        const said = index === 0 ? warnings.map((warning) => `${fileName}: ${warning}`) : []
        added.push({ id: record.id, name, warnings: said })
      }
    }
  })
  return added
}

function placeSpeakers(store: RigStore, placed: readonly Loudspeaker[]): Promise<void> {
  return store.updateSetup((setup) => ({
    ...setup,
    loudspeakers: setup.loudspeakers.map((each) => placed.find(({ id }) => id === each.id) ?? each),
  }))
}

/**
 * Adds an accepted take for each position, and answers with the positions as stored: a name that was taken has a
 * number added. The session is written last, so that a failed import leaves it as it was.
 */
export async function storeImport(
  store: RigStore,
  imported: Imported,
  files: readonly NamedBytes[],
  { sessionId, systemId, moveSpeakers, ...given }: Destination,
): Promise<{ sessionId: string; positions: Position[] }> {
  const { rig } = store
  const system = byId(rig.setup.systems, systemId, 'system')
  const places = moveSpeakers ? imported.places : undefined
  if (moveSpeakers && !places) {
    throw new Refusal(
      'These files do not say where the loudspeakers stand, so the system cannot take their places.',
    )
  }
  const before = loudspeakersOf(rig.setup, system)
  const loudspeakers = before.map((each, index) => ({ ...each, place: places?.[index] ?? each.place }))
  const session = sessionId ? store.get('sessions', sessionId) : emptySession(store, 'Imported')
  const poses = given.positions ?? posesOf(imported, session, given.positionName)
  const nominalIndex = given.nominalIndex ?? nominalIndexOf(poses)
  if (poses.length !== imported.positions.length || !poses[nominalIndex]) {
    throw new Refusal(
      `The files hold ${imported.positions.length} positions, but ${poses.length} were described.`,
    )
  }
  const { sampleRateHz } = imported.positions[0].plant
  const other = measuredPositions(rig, session, systemId).find(
    ({ take }) => take.sampleRateHz !== sampleRateHz,
  )
  if (other) {
    throw new Refusal(
      `Session "${session.name}" is at ${other.take.sampleRateHz} Hz and these files at ${sampleRateHz} Hz. ` +
        'Import them into a new session.',
    )
  }

  const targets = targetsOf(rig, session, systemId, poses)
  const merged = positionsAfter(rig, session, targets, nominalIndex)
  await allOrNone(store, async (written) => {
    for (const [index, { plant, origins, warnings, files: used }] of imported.positions.entries()) {
      const sentences = Object.entries(origins).map(([path, origin]) => `${path} is ${origin}.`)
      const findings = [
        ...[...imported.warnings, ...warnings].map((message) => finding('warning', 'import', message)),
        finding('info', 'import', sentences.join(' ')),
      ]
      // A SOFA file holds all its positions, and is kept once, with the first.
      const isShared = index > 0 && imported.positions[0].files.includes(used[0])
      const place = { sessionId: session.id, positionId: targets[index].id, pose: targets[index], systemId }
      const take = await addTake(store, {
        fields: { ...place, loudspeakers, origin: 'imported', status: 'accepted', sampleRateHz, findings },
        plant,
        sources: isShared ? [] : used.map((file) => files[file]),
      })
      written.push({ collection: 'takes', id: take.id })
    }
    if (places) await placeSpeakers(store, loudspeakers)
    try {
      if (sessionId) await changePositions(store, sessionId, merged)
      else await store.add('sessions', { ...session, positions: merged([]) })
    } catch (error) {
      if (places) await placeSpeakers(store, before).catch(() => undefined)
      throw error
    }
  })
  return { sessionId: session.id, positions: targets }
}

/**
 * The session's positions with the imported ones. Where these are its first takes, the nominal one leads, and the
 * presets that were there to be measured go. Positions that the user made stay.
 */
function positionsAfter(
  rig: Rig,
  session: Session,
  targets: readonly Position[],
  nominalIndex: number,
): (existing: readonly Position[]) => Position[] {
  const isFirst = !rig.takes.some((take) => take.sessionId === session.id)
  // A take in the trash needs its position when it is restored.
  const mayReturn = rig.trash.some(({ records }) => records.some(({ collection }) => collection === 'takes'))
  const stays = (position: Position): boolean => {
    const preset = presetNamed(position.name)
    return !isFirst || mayReturn || !preset || !isSamePlace(preset, position)
  }
  return (existing) => {
    const all = [...(isFirst ? [targets[nominalIndex]] : []), ...existing.filter(stays), ...targets]
    return [...new Map(all.map((position) => [position.id, position])).values()]
  }
}

const isSamePlace = (a: Pose, b: Pose): boolean =>
  (['xM', 'yM', 'zM', 'yawDeg'] as const).every((key) => Math.abs(a[key] - b[key]) < 1e-6)

function posesOf({ positions }: Imported, session: Session, givenName?: string): NamedPose[] {
  if (givenName && positions.length > 1)
    throw new Refusal(`"${givenName}" names one position, but the files hold ${positions.length}.`)
  const known = session.positions.find(({ name }) => name === givenName) ?? presetNamed(givenName)
  return positions.map(
    ({ name, pose = NOMINAL_POSE }) =>
      known ?? { ...pose, name: (givenName?.trim() || name).slice(0, MAX_NAME_LENGTH) },
  )
}

/**
 * A position of the session at the same place is used if it has the same name, or is still unmeasured. One that
 * was only planned takes the imported name.
 */
function targetsOf(rig: Rig, session: Session, systemId: string, poses: readonly NamedPose[]): Position[] {
  const measured = new Set(measuredPositions(rig, session, systemId).map(({ position }) => position.id))
  const targets: Position[] = []
  for (const pose of poses) {
    const free = session.positions.filter(
      (position) => !targets.some(({ id }) => id === position.id) && isSamePlace(position, pose),
    )
    const match = free.find(({ name }) => name === pose.name) ?? free.find(({ id }) => !measured.has(id))
    const others = [...session.positions.filter((position) => position !== match), ...targets]
    const [fresh] = withPoses(others, [pose]).slice(-1)
    const isInUse = rig.takes.some(({ positionId }) => positionId === match?.id)
    targets.push(match && isInUse ? match : { ...fresh, id: match?.id ?? fresh.id })
  }
  return targets
}
