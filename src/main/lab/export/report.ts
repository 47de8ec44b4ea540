import { packText } from '#shared/formats/byte-packing'
import { fileSafeName } from '#shared/formats/file-name'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { measuredPositions, verificationTake } from '#shared/rig/queries'
import type { Plant } from '#shared/signal/paths'
import type { RigStore } from '../../store/rig-store'
import { loadCompensator } from '../designs'
import { loadPlant } from '../takes'
import { type JobOptions, runJob } from '../workers/pool'
import { reportJob } from './export.job'

/** With `designId` null, the report covers every design of the session. */
export async function exportReport(
  store: RigStore,
  { sessionId, designId }: { readonly sessionId: string; readonly designId: string | null },
  control?: JobOptions,
): Promise<NamedBytes> {
  const { rig } = store
  const session = store.get('sessions', sessionId)
  const designs = designId
    ? [store.get('designs', designId)]
    : rig.designs.filter((each) => each.sessionId === sessionId)
  const takes = [
    ...rig.setup.systems.flatMap(({ id }) => measuredPositions(rig, session, id).map(({ take }) => take)),
    ...designs.flatMap((design) =>
      session.positions.flatMap(({ id }) => verificationTake(rig, design, id) ?? []),
    ),
  ]
  const responses: Record<string, Plant> = {}
  for (const { id } of takes) responses[id] = await loadPlant(store, id)
  const loaded = await Promise.all(
    designs.map(async (design) => ({ design, compensator: await loadCompensator(store, design.id) })),
  )
  const sources = { rig, session, createdAt: new Date().toISOString(), responses, designs: loaded }
  return {
    name: `${fileSafeName(`${rig.setup.name} ${session.name}`, 'rig')}-report.html`,
    bytes: packText(await runJob(reportJob, sources, control)),
  }
}
