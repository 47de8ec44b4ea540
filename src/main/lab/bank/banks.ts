import type { BankDesign } from '#shared/bank/design-bank'
import type { NamedBytes } from '#shared/formats/named-bytes'
import type { Observation } from '#shared/evaluation/observation'
import { type BankReport, bankReportSchema } from '#shared/rig/bank-report'
import { BANK_METHOD, bankFileName, isBank, isComparable } from '#shared/rig/design-kinds'
import { designInputOf, inDesignAir, type Measurements } from '#shared/scoring/measurements'
import { Refusal } from '#shared/refusal'
import type { Ingredients } from '#shared/rig/recipe'
import type { DesignRecord } from '#shared/rig/records'
import type { SettingValues } from '#shared/settings'
import type { FilterSet } from '#shared/signal/paths'
import type { BankScores } from '#shared/scoring/bank-scores'
import { readBytes } from '../../store/files'
import { readJson, toJson } from '../../store/json'
import type { RigStore } from '../../store/rig-store'
import { ingredientsOf, loadMeasurements } from '../design/recipes'
import { addDesign, BANK_FILE, loadDesign, loadSources } from '../designs'
import { loadScoring } from '../verify/scores'
import { type JobOptions, runJob } from '../workers/pool'
import { bankScoresJob } from './bank.job'
import { type MadeBank, makeBank } from './make-bank'

const REPORT_FILE = 'bank-report.json'

/** Designs a bank from those of a rig's takes that have weight, and keeps it there. */
export async function createBank(
  store: RigStore,
  { name, ingredients, settings }: { name: string; ingredients: Ingredients; settings: SettingValues },
  control?: JobOptions,
): Promise<MadeBank & { record: DesignRecord; measurements: Measurements }> {
  const sources = ingredients.sources
    .filter(({ weight }, index) => index === 0 || weight > 0)
    .map(({ takeId }) => ({ takeId, weight: 1 }))
  const used = { ...ingredients, sources, referenceTakeId: null }
  const measurements = await loadMeasurements(store, used)
  const made = await makeBank(measurements, settings, control)
  const record = await addDesign(store, {
    ...used,
    ...made.design,
    name,
    method: BANK_METHOD,
    levelFaults: made.levelFaults,
    attachments: { [REPORT_FILE]: toJson(made.report) },
  })
  return { ...made, record, measurements }
}

/** Scores a bank on the measurements that it was made from, and on any `unseen` ones, beside any `fixed` filters. */
export function scoreMadeBank(
  { bank, band, settings }: Pick<BankDesign, 'bank' | 'band' | 'settings'>,
  measurements: Measurements,
  control?: JobOptions,
  { unseen = [], fixed }: { unseen?: readonly Observation[]; fixed?: FilterSet } = {},
): Promise<BankScores> {
  const request = { ...designInputOf(measurements), settings }
  const observations = [...inDesignAir(measurements, settings), ...unseen]
  return runJob(bankScoresJob, { bank, band, request, observations, fixed }, control)
}

/** Scores a rig's bank on its own takes and on any others among `takeIds`, beside the design `fixedId` if there is one. */
export async function scoreStoredBank(
  store: RigStore,
  { id, takeIds, fixedId }: { id: string; takeIds: readonly string[]; fixedId: string | null },
  control?: JobOptions,
): Promise<BankScores> {
  const record = store.get('designs', id)
  const others = takeIds.filter((takeId) => !record.sources.some((source) => source.takeId === takeId))
  const { design, observations: unseen } = await loadScoring(store, id, others)
  if (!design.bank) throw noBank(record)
  const fixed = fixedId ? store.get('designs', fixedId) : undefined
  if (fixed && !isComparable(fixed, record)) {
    throw new Refusal(
      `“${fixed.name}” holds no fixed filters for the loudspeakers and the rate of “${record.name}”.`,
    )
  }
  // A bank from before there was a listener was made without the places, and so are the filters that test it.
  const madeWith = 'listener' in record.settings ? {} : { places: null }
  const observations = (await loadSources(store, record)).map((each) => ({ ...each, ...madeWith }))
  const measurements = { ...ingredientsOf(record), observations }
  const beside = { unseen, fixed: fixed && (await loadDesign(store, fixed.id)).filters }
  return scoreMadeBank({ ...record, bank: design.bank }, measurements, control, beside)
}

const noBank = ({ name }: DesignRecord): Refusal => new Refusal(`“${name}” is no bank.`)

function bankPath(store: RigStore, id: string, file: string): string {
  const record = store.get('designs', id)
  if (!isBank(record)) throw noBank(record)
  return store.pathOf('designs', id, file)
}

export function loadBankReport(store: RigStore, id: string): Promise<BankReport> {
  return readJson(bankPath(store, id, REPORT_FILE), bankReportSchema)
}

/** The bank's one file, as it is stored. */
export async function exportBank(store: RigStore, id: string): Promise<NamedBytes> {
  const bytes = await readBytes(bankPath(store, id, BANK_FILE))
  return { name: bankFileName(store.get('designs', id)), bytes }
}
