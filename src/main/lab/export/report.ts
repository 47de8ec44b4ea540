import { packText } from '#shared/formats/byte-packing'
import { fileSafeName } from '#shared/formats/file-name'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { takesInUse } from '#shared/report/measurement-section'
import type { ReportedDesign } from '#shared/report/sources'
import { idsOf } from '#shared/rig/loudspeakers'
import { type DesignRecord, PHOTO_TYPES, type Session } from '#shared/rig/records'
import { designsOfSession, scoredTakes, verificationTakes } from '#shared/rig/verification'
import type { Plant } from '#shared/signal/paths'
import type { RigStore } from '../../store/rig-store'
import { loadPlant } from '../takes'
import { concernsAbout } from '../verify/concerns'
import { loadScoring } from '../verify/scores'
import { judgeTake } from '../verify/verdicts'
import { scoresJob } from '../verify/verify.job'
import { type JobOptions, runJob } from '../workers/pool'
import { reportJob } from './export.job'

async function reportedDesign(
  store: RigStore,
  session: Session,
  design: DesignRecord,
  control: JobOptions,
): Promise<ReportedDesign> {
  const measured = scoredTakes(store.rig, design, session)
  const scored = measured.filter(({ take }) => take.sampleRateHz === design.sampleRateHz)
  const takeIds = idsOf(scored.map(({ take }) => take))
  const checks = []
  for (const each of verificationTakes(store.rig, design, session))
    checks.push({ ...each, verification: await judgeTake(store, each.take.id, control) })
  const scoring = await loadScoring(store, design.id, takeIds)
  return {
    design,
    filters: scoring.design.filters,
    concerns: await concernsAbout(store, design, session, control),
    scored,
    assessment: scored.length > 0 ? await runJob(scoresJob, scoring, control) : null,
    unscored: measured.filter((each) => !scored.includes(each)),
    checks,
  }
}

/** With `designId` null, the report covers every design of the session. */
export async function exportReport(
  store: RigStore,
  { sessionId, designId }: { readonly sessionId: string; readonly designId: string | null },
  { signal, report }: JobOptions = {},
): Promise<NamedBytes> {
  const { rig } = store
  const session = store.get('sessions', sessionId)
  const records = designId ? [store.get('designs', designId)] : designsOfSession(rig, session)
  const designs = []
  for (const [index, design] of records.entries()) {
    report?.({ fraction: index / records.length, message: 'Scoring the designs' })
    designs.push(await reportedDesign(store, session, design, { signal }))
  }
  const responses: Record<string, Plant> = {}
  for (const { take } of [...takesInUse(rig, session), ...designs.flatMap(({ checks }) => checks)])
    if (take.status !== 'failed') responses[take.id] = await loadPlant(store, take.id)
  const photos = []
  for (const photo of rig.photos.filter((each) => each.sessionId === sessionId)) {
    const bytes = await store.readFile('photos', photo.id, PHOTO_TYPES[photo.mediaType])
    photos.push({ ...photo, base64: Buffer.from(bytes).toString('base64') })
  }
  const sources = { rig, session, createdAt: new Date().toISOString(), responses, designs, photos }
  return {
    name: `${fileSafeName(`${rig.setup.name} ${session.name}`, 'rig')}-report.html`,
    bytes: packText(await runJob(reportJob, sources, { signal })),
  }
}
