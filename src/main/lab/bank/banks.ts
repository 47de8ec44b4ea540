import { bankRequestOf, designPositions } from '#shared/scoring/measured-bank'
import type { Measurements } from '#shared/scoring/measurements'
import { Refusal } from '#shared/refusal'
import { BANK_METHOD, isComparable } from '#shared/rig/banks'
import type { Ingredients } from '#shared/rig/recipe'
import type { DesignRecord } from '#shared/rig/records'
import type { SettingValues } from '#shared/settings'
import type { FilterSet } from '#shared/signal/paths'
import { writeBank } from '#shared/bank/bank-file'
import type { BankScores } from '#shared/bank/bank-scores'
import { toJson } from '../../store/json'
import type { RigStore } from '../../store/rig-store'
import { loadMeasurements, loudspeakerIdsIn } from '../design/recipes'
import { addDesign, loadFilters } from '../designs'
import { loadPlantsFor, positionOfTake } from '../verify/scores'
import { type JobOptions, runJob } from '../workers/pool'
import { bankScoresJob } from './bank.job'
import { type MadeBank, makeBank } from './make-bank'
import { BANK_FILE, loadBank, loadBankPlants, REPORT_FILE } from './stored'

/** Designs a bank from those of a rig's takes that have weight, and keeps it there. */
export async function createBank(
  store: RigStore,
  { name, ingredients, settings }: { name: string; ingredients: Ingredients; settings: SettingValues },
  control?: JobOptions,
): Promise<MadeBank & { record: DesignRecord; measurements: Measurements }> {
  const sources = ingredients.sources
    .filter(({ weight }, index) => index === 0 || weight > 0)
    .map(({ takeId }) => ({ takeId, weight: 1 }))
  const measurements = await loadMeasurements(store, { ...ingredients, sources, referenceTakeId: null })
  const made = await makeBank(measurements, settings, control)
  const { bank, filters, resolved, usableBands, latencySamples, band } = made.design
  const record = await addDesign(store, {
    name,
    method: BANK_METHOD,
    settings: made.design.settings,
    resolved,
    usableBands: [...usableBands],
    sources,
    loudspeakerIds: loudspeakerIdsIn(store, ingredients),
    target: ingredients.targetId ? store.get('curves', ingredients.targetId) : null,
    filters,
    latencySamples,
    band,
    attachments: { [BANK_FILE]: writeBank(bank), [REPORT_FILE]: toJson(made.report) },
  })
  return { ...made, record, measurements }
}

/** Scores a new bank on the measurements that it was made from. */
export function scoreMadeBank(
  { design }: MadeBank,
  measurements: Measurements,
  control?: JobOptions,
): Promise<BankScores> {
  const request = bankRequestOf(measurements, design.settings)
  return runJob(
    bankScoresJob,
    { bank: design.bank, band: design.band, request, positions: designPositions(request) },
    control,
  )
}

/** Scores a rig's bank on its own takes and on any others among `takeIds`, beside the design `fixedId` if there is one. */
export async function scoreStoredBank(
  store: RigStore,
  { id, takeIds, fixedId }: { id: string; takeIds: readonly string[]; fixedId: string | null },
  control?: JobOptions,
): Promise<BankScores> {
  const design = store.get('designs', id)
  const { sources, settings, band, loudspeakers, usableBands, target } = design
  const bank = await loadBank(store, id)
  const request = {
    ...(await loadBankPlants(store, id)),
    positionNames: sources.map(({ name }, index) => name ?? `Position ${index + 1}`),
    loudspeakers: loudspeakers.map(({ name }, index) => ({ name, band: usableBands?.[index] ?? null })),
    target: target?.points,
    settings,
  }
  const unseen = takeIds
    .filter((takeId) => !sources.some((source) => source.takeId === takeId))
    .map((takeId) => positionOfTake(store, takeId))
  const others = (await loadPlantsFor(store, design, unseen)).map(({ plant }, index) => {
    const { position } = unseen[index]
    return { name: position.name, pose: position, plant }
  })
  const fixed = fixedId ? await loadComparable(store, fixedId, design) : undefined
  return runJob(
    bankScoresJob,
    { bank, band, request, fixed, positions: [...designPositions(request), ...others] },
    control,
  )
}

function loadComparable(store: RigStore, fixedId: string, bank: DesignRecord): Promise<FilterSet> {
  const fixed = store.get('designs', fixedId)
  if (!isComparable(fixed, bank)) {
    throw new Refusal(
      `“${fixed.name}” holds no fixed filters for the loudspeakers and the rate of “${bank.name}”.`,
    )
  }
  return loadFilters(store, fixedId)
}
