import type { Bundle, PathExport } from '#shared/export/export-paths'
import { asWiredNow } from '#shared/export/routing'
import type { SessionFormat, SessionSubject } from '#shared/export/export-session'
import type { Reference } from '#shared/export/separation'
import type { Subject } from '#shared/export/target'
import type { TargetName } from '#shared/export/targets'
import { kindOf } from '#shared/rig/design-kinds'
import { idsOf, outputsOf } from '#shared/rig/loudspeakers'
import { byId, measuredPositions } from '#shared/rig/queries'
import type { Take } from '#shared/rig/records'
import type { System } from '#shared/rig/setup'
import type { SettingValues } from '#shared/settings'
import { devicesOf } from '../../audio/devices'
import type { RigStore } from '../../store/rig-store'
import { loadDesign } from '../designs'
import { listingOf, loadPlant } from '../takes'
import { concernsAbout } from '../verify/concerns'
import { seatedOfDesign } from '../verify/scores'
import { type JobOptions, runJob } from '../workers/pool'
import { pathsJob, sessionJob } from './export.job'

// An export answers with bytes. Where they go is for its host to say.

export interface TargetChoice {
  readonly format: TargetName
  readonly settings: SettingValues
}

export function exportSubject(
  subject: Subject,
  { format, settings }: TargetChoice,
  reference?: Reference,
  control?: JobOptions,
): Promise<PathExport> {
  return runJob(pathsJob, [subject, format, settings, reference], control)
}

/** The sound server's own name for an output, which may be given by that name too. */
export async function sinkNameOf(device: string): Promise<string> {
  const devices = await devicesOf('pulse').catch(() => [])
  return devices.find(({ name, sinkName }) => name === device && sinkName)?.sinkName ?? device
}

/** The system's loudspeakers as they were when the take was made. */
function loudspeakersIn(
  take: Take,
  { loudspeakerIds }: System,
): Pick<SessionSubject, 'loudspeakerNames' | 'places'> {
  const used = loudspeakerIds.map((id) => byId(take.loudspeakers, id, 'loudspeaker'))
  return { loudspeakerNames: used.map(({ name }) => name), places: used.map(({ place }) => place) }
}

interface DesignExport extends TargetChoice {
  readonly id: string
  readonly outputs?: readonly number[]
  readonly device?: string
  /** Its air is compared with the air that the design is made for. */
  readonly sessionId?: string
}

/** The design is scored on its nominal plant, unless that take has been deleted. */
export async function exportDesign(
  store: RigStore,
  { id, outputs, device, sessionId, ...target }: DesignExport,
  control?: JobOptions,
): Promise<PathExport> {
  const design = store.get('designs', id)
  const { name, createdAt, simulated, systemId, loudspeakers, sources, band } = design
  const { setup, takes } = store.rig
  const system = byId(setup.systems, systemId, 'system').name
  const sink = device ?? (setup.device?.api === 'pulse' ? setup.device.outputDevice : undefined)
  const subject: Subject = {
    // Designs for two systems often have one name.
    name: setup.systems.length > 1 && !name.includes(system) ? `${system} ${name}` : name,
    set: (await loadDesign(store, id)).filters,
    createdAt,
    simulated,
    standIn: kindOf(design).standIn,
    // A bank's figure is for a tracked head, which these fixed filters do not follow.
    seated: kindOf(design).standIn ? null : await seatedOfDesign(store, design, control),
    concerns: await concernsAbout(
      store,
      design,
      sessionId ? store.get('sessions', sessionId) : null,
      control,
    ),
    loudspeakerNames: loudspeakers.map((each) => each.name),
    outputs: outputs ?? outputsOf(asWiredNow(setup, loudspeakers)),
    sinkName: sink && target.format === 'pipewire' ? await sinkNameOf(sink) : undefined,
  }
  const take = takes.find((each) => each.id === sources[0].takeId)
  const plant = take && (await loadPlant(store, take.id, idsOf(loudspeakers)))
  return exportSubject(subject, target, plant && { plant, basis: 'design-data', band }, control)
}

/** A take may hold more loudspeakers than the system. Only the system's are exported. */
export async function exportTake(
  store: RigStore,
  { id, systemId, ...target }: TargetChoice & { readonly id: string; readonly systemId: string },
  control?: JobOptions,
): Promise<PathExport> {
  const { take, position, pose } = listingOf(store, id)
  const system = byId(store.rig.setup.systems, systemId, 'system')
  const set = await loadPlant(store, id, system.loudspeakerIds)
  const { loudspeakerNames, places } = loudspeakersIn(take, system)
  const subject: Subject = {
    name: `${system.name} ${position.name} plant`,
    set,
    createdAt: take.createdAt,
    simulated: take.origin === 'simulated',
    loudspeakerNames,
    geometry: { places, pose },
  }
  return exportSubject(subject, target, undefined, control)
}

export async function exportPositions(
  store: RigStore,
  { sessionId, systemId, format }: Readonly<{ sessionId: string; systemId: string; format: SessionFormat }>,
  control?: JobOptions,
): Promise<Bundle> {
  const session = store.get('sessions', sessionId)
  const system = byId(store.rig.setup.systems, systemId, 'system')
  const measured = measuredPositions(store.rig, session, systemId)
  const positions = []
  for (const { position, pose, take } of measured)
    positions.push({
      name: position.name,
      pose,
      set: await loadPlant(store, take.id, system.loudspeakerIds),
    })
  const subject = {
    name: `${session.name} ${system.name}`,
    createdAt: session.createdAt,
    simulated: measured.some(({ take }) => take.origin === 'simulated'),
    ...(measured.length > 0 ? loudspeakersIn(measured[0].take, system) : { places: [] }),
    positions,
  }
  return runJob(sessionJob, [subject, format], control)
}
