import type { SessionSubject } from '#shared/export/export-session'
import type { Reference } from '#shared/export/separation'
import type { Subject } from '#shared/export/target'
import { fileSafeName } from '#shared/formats/file-name'
import type { ReportSources } from '#shared/report/sources'
import { mainPairOf } from '#shared/rig/loudspeakers'
import { byId, measuredPositions, verificationTake } from '#shared/rig/queries'
import { type DesignRecord, FEEDBACK_METHOD, type Session, type Take } from '#shared/rig/records'
import { loudspeakersOf, type System } from '#shared/rig/setup'
import type { Plant } from '#shared/signal/paths'
import type { RigStore } from '../../store/rig-store'
import { loadCompensator, loadFilters } from '../designs'
import { loadPlant } from '../takes'

// What the exports need from a rig, for the app and the command line alike.

export async function designSubject(store: RigStore, design: DesignRecord): Promise<Subject> {
  const { id, name, createdAt, simulated, method, systemId } = design
  const { systems } = store.rig.setup
  const system = byId(systems, systemId, 'system').name
  return {
    kind: 'filters',
    // Designs for two systems often have one name.
    name: systems.length > 1 && !name.includes(system) ? `${system} ${name}` : name,
    set: await loadFilters(store, id),
    createdAt,
    simulated,
    fromFeedback: method === FEEDBACK_METHOD,
  }
}

/** The design's nominal plant, unless that take has been deleted. */
export async function designReference(
  store: RigStore,
  { sources, band }: DesignRecord,
): Promise<Reference | undefined> {
  const take = store.rig.takes.find(({ id }) => id === sources[0].takeId)
  return take && { plant: await loadPlant(store, take.id), basis: 'design-data', band }
}

export async function plantSubject(store: RigStore, take: Take): Promise<Subject> {
  const { name } = byId(store.rig.setup.systems, take.systemId, 'system')
  const position = byId(store.get('sessions', take.sessionId).positions, take.positionId, 'position')
  return {
    kind: 'plant',
    name: `${name} ${position.name} plant`,
    set: await loadPlant(store, take.id),
    createdAt: take.createdAt,
    simulated: take.origin === 'simulated',
    geometry: { speakers: mainPairOf(take.loudspeakers), pose: position },
  }
}

export async function sessionSubject(
  store: RigStore,
  session: Session,
  system: System,
): Promise<SessionSubject> {
  const measured = measuredPositions(store.rig, session, system.id)
  const plants = await loadResponses(
    store,
    measured.map(({ take }) => take),
  )
  return {
    name: `${session.name} ${system.name}`,
    createdAt: session.createdAt,
    simulated: measured.some(({ take }) => take.origin === 'simulated'),
    speakers: mainPairOf(loudspeakersOf(store.rig.setup, system)),
    positions: measured.map(({ position, take }) => ({
      name: position.name,
      pose: position,
      set: plants[take.id],
    })),
  }
}

/** With no `only`, the report covers every design of the session. */
export async function reportSources(
  store: RigStore,
  session: Session,
  only?: DesignRecord,
): Promise<ReportSources> {
  const { rig } = store
  const designs = only ? [only] : rig.designs.filter(({ sessionId }) => sessionId === session.id)
  const takes = [
    ...rig.setup.systems.flatMap(({ id }) => measuredPositions(rig, session, id).map(({ take }) => take)),
    ...designs.flatMap((design) =>
      session.positions.flatMap(({ id }) => verificationTake(rig, design, id) ?? []),
    ),
  ]
  return {
    rig,
    session,
    createdAt: new Date().toISOString(),
    responses: await loadResponses(store, takes),
    designs: await Promise.all(
      designs.map(async (design) => ({ design, compensator: await loadCompensator(store, design.id) })),
    ),
  }
}

export function reportName({ rig, session }: ReportSources): string {
  return `${fileSafeName(`${rig.setup.name} ${session.name}`, 'rig')}-report.html`
}

async function loadResponses(store: RigStore, takes: readonly Take[]): Promise<Record<string, Plant>> {
  const responses: Record<string, Plant> = {}
  for (const { id } of takes) responses[id] = await loadPlant(store, id)
  return responses
}
