import { distanceBetween } from '#shared/geometry'
import { Refusal } from '#shared/refusal'
import { designEvidence, predictingTakes, type Verification } from '#shared/rig/verification'
import type { RigStore } from '../../store/rig-store'
import { loadFiltersAt } from '../bank/stored'
import { loadPlant } from '../takes'
import { type JobOptions, runJob } from '../workers/pool'
import { loadPlantsFor, positionOfTake } from './scores'
import { verdictJob } from './verify.job'

/** The head is looked for at this many of the stored positions, the nearest ones. */
const MOST_POSITIONS = 13

/** Looking for a cause takes a second or two, and takes and filters never change, so verdicts are kept by their inputs. */
const judged = new WeakMap<RigStore, Map<string, Verification>>()

/** The verdict on a take that was measured through a design. */
export async function judgeTake(
  store: RigStore,
  takeId: string,
  control?: JobOptions,
): Promise<Verification> {
  const { take, position } = positionOfTake(store, takeId)
  if (take.designId === null) throw new Refusal('That take was not measured through a design.')
  const design = store.get('designs', take.designId)
  const near = predictingTakes(store.rig, design, store.get('sessions', take.sessionId), position)
    .toSorted((a, b) => distanceBetween(a.position, position) - distanceBetween(b.position, position))
    .slice(0, MOST_POSITIONS)

  const known = judged.get(store) ?? new Map<string, Verification>()
  judged.set(store, known)
  const key = JSON.stringify([takeId, near.map((each) => [each.take.id, each.position])])
  const earlier = known.get(key)
  if (earlier) return earlier

  const request = {
    filters: await loadFiltersAt(store, design.id, position),
    through: take.status === 'failed' ? null : await loadPlant(store, takeId),
    positions: await loadPlantsFor(store, design, near),
    loudspeakers: design.loudspeakers,
    band: design.band,
    throughUsableDb: take.usableSeparationDb,
    usableDb: near.at(0)?.take.usableSeparationDb ?? null,
  }
  const judgement = await runJob(verdictJob, request, control)
  const verification = {
    ...judgement,
    takeId,
    evidence: near.length > 0 ? designEvidence(design, near[0].take) : null,
    findings: [...judgement.findings, ...take.findings],
  }
  known.set(key, verification)
  return verification
}

/** One after another, so that many takes start no crowd of workers. */
export async function judgeTakes(
  store: RigStore,
  takeIds: readonly string[],
  control?: JobOptions,
): Promise<Verification[]> {
  const verifications = []
  for (const id of takeIds) verifications.push(await judgeTake(store, id, control))
  return verifications
}
