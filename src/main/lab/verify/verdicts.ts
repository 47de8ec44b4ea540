import { earTargetOf } from '#shared/evaluation/target'
import { poseGapM } from '#shared/geometry'
import { Refusal } from '#shared/refusal'
import { describedNow } from '#shared/rig/loudspeakers'
import { designEvidence, predictingTakes, type Verification } from '#shared/rig/verification'
import { filtersAt } from '#shared/scoring/loaded-design'
import type { RigStore } from '../../store/rig-store'
import { loadDesign } from '../designs'
import { listingOf, loadPlant } from '../takes'
import { type JobOptions, runJob } from '../workers/pool'
import { loadObservationsFor, seatedOfDesign, seatedTakes } from './scores'
import { verdictJob } from './verify.job'

/** The head is looked for at this many of the stored positions, the nearest ones. */
const MOST_POSITIONS = 13

/** Looking for a cause takes a second or two, so a verdict is kept by all that it was made from and that can change. */
const judged = new WeakMap<RigStore, Map<string, Verification>>()

/** The verdict on a take that was measured through a design. */
export async function judgeTake(
  store: RigStore,
  takeId: string,
  control?: JobOptions,
): Promise<Verification> {
  const { take, pose } = listingOf(store, takeId)
  if (take.designId === null) throw new Refusal('That take was not measured through a design.')
  const design = store.get('designs', take.designId)
  const near = predictingTakes(store.rig, design, store.get('sessions', take.sessionId), pose)
    .toSorted((a, b) => poseGapM(a.pose, pose) - poseGapM(b.pose, pose))
    .slice(0, MOST_POSITIONS)

  const known = judged.get(store) ?? new Map<string, Verification>()
  judged.set(store, known)
  const described = describedNow(store.rig.setup.loudspeakers, design.loudspeakers)
  const key = JSON.stringify([takeId, pose, near, seatedTakes(store.rig, design), described])
  const earlier = known.get(key)
  if (earlier) return earlier

  const seated = await seatedOfDesign(store, design, control)
  const request = {
    seated,
    target: earTargetOf(design.settings, design.target?.points),
    filters: filtersAt(await loadDesign(store, design.id), pose),
    through: take.status === 'failed' ? null : await loadPlant(store, takeId),
    observations: await loadObservationsFor(store, design, near),
    loudspeakers: design.loudspeakers,
    band: design.band,
    throughUsableDb: take.usableSeparationDb,
  }
  const judgement = await runJob(verdictJob, request, control)
  const verification = {
    ...judgement,
    takeId,
    seated,
    evidence: near.length > 0 ? designEvidence(design, near[0].take) : null,
    findings: [...judgement.findings, ...take.findings],
  }
  known.set(key, verification)
  return verification
}
