import { Option } from 'commander'
import { describeMovement } from '#shared/evaluation/head-movement'
import type { BankReport } from '#shared/rig/bank-report'
import { isComparable, STORED_METHODS } from '#shared/rig/design-kinds'
import type { Measurements } from '#shared/scoring/measurements'
import { LEFT_OUT_CAVEAT, nextMeasurementText } from '#shared/rig/bank-advice'
import { idsOf } from '#shared/rig/loudspeakers'
import { EVIDENCE_LABELS, measuredPositions } from '#shared/rig/queries'
import type { DesignRecord } from '#shared/rig/records'
import { seatedLines, seatedSentence } from '#shared/scoring/seated-text'
import type { SettingValues } from '#shared/settings'
import { bankPieces } from '#shared/bank/bank-file'
import { type BankScores, USUAL_SPEED_MM_PER_S } from '#shared/scoring/bank-scores'
import { HELD_REMARK } from '#shared/bank/ranges'
import { bankSettings } from '#shared/bank/settings'
import { createBank, exportBank, loadBankReport, scoreMadeBank, scoreStoredBank } from '../../lab/bank/banks'
import { type MadeBank, makeBank } from '../../lab/bank/make-bank'
import { seatedOfDesign } from '../../lab/verify/scores'
import type { JobOptions } from '../../lab/workers/pool'
import { writeAtomically } from '../../store/files'
import { dbText, figureTable } from '../figures'
import { designingCommand, readMeasurements, requireOut, selectRecipe } from '../measurement-options'
import { type OptionsOf, UsageError } from '../options'
import { selectDesignInRig } from '../rig-selection'
import { designRemark } from '../scored-design'
import { addSetOption, settingsFrom } from '../setting-options'
import { print, printNotes, printWarnings, table, terminalControl } from '../terminal'

/** A bank has one solver. These two of design's methods say whether it allows for the tracker's error. */
const METHOD_SETTINGS: Readonly<Record<string, SettingValues>> = {
  robust: {},
  regularised: { trackerAccuracyMm: 0 },
}

const FOR_A_NEW_BANK = ['name', 'method', 'band', 'taps', 'maxBoost', 'set', 'target', 'use']

const command = designingCommand('bank', 'design from this rig’s accepted takes, and store the bank there')
  .description('design a bank of filters that follows the head')
  .addOption(
    new Option('--method <name>', 'regularised stands for trackerAccuracyMm=0 (default: robust)').choices(
      Object.keys(METHOD_SETTINGS),
    ),
  )
  .option('--taps <n>', 'the length of each filter')
  .option('--score', 'also score on positions left out, against fixed filters and against tracker error')
  .option('--out <file>', 'the bank to write: a MAT file')
  .option('--name <name>', 'with --rig: what to call the bank')
  .addOption(
    new Option('--design <name>', 'with --rig: make no bank, but export or score this stored one').conflicts(
      FOR_A_NEW_BANK,
    ),
  )
addSetOption(command, bankSettings)

type Options = OptionsOf<typeof command>

type Outcome = MadeBank & { readonly measurements: Measurements; readonly record?: DesignRecord }

async function make(paths: readonly string[], options: Options, control: JobOptions): Promise<Outcome> {
  const settings = settingsFrom(options, bankSettings, METHOD_SETTINGS[options.method ?? 'robust'])
  if (options.rig) {
    const { store, recipe } = await selectRecipe(options.rig, options, 'write', () => ({ settings }))
    const name = options.name?.trim() || STORED_METHODS.bank.label
    return createBank(store, { name, ingredients: recipe, settings: recipe.settings }, control)
  }
  if (!options.poses) throw new UsageError("required option '--poses <file>' not specified")
  await requireOut(paths, options)
  const measurements = await readMeasurements(paths, options)
  return { ...(await makeBank(measurements, settings, control)), measurements }
}

function scoreLines(scores: BankScores, fixedName = "the bank's nominal filters"): string[] {
  const cell = (db: number | null): string => (db === null ? '-' : dbText(db))
  const positions = scores.positions.map(({ name, held, designDataDb, leftOutDb, fixedDb }) => [
    held ? `${name} (held at the edge)` : name,
    ...[leftOutDb, designDataDb, fixedDb].map(cell),
  ])
  const errors = scores.trackerErrors.map(({ errorMm, lagMs, meanDb, worstDb }) => [
    `${errorMm} mm`,
    `${lagMs} ms`,
    ...[meanDb, worstDb].map(cell),
  ])
  return [
    `Effective separation, beside ${fixedName} held fixed:`,
    ...table([['Position', 'Left out', 'Design data', 'Fixed'], ...positions]),
    LEFT_OUT_CAVEAT,
    `With the tracker wrong, ${EVIDENCE_LABELS.design}:`,
    ...table([['Error', `Lag at ${USUAL_SPEED_MM_PER_S / 10} cm/s`, 'Mean', 'Worst'], ...errors]),
    nextMeasurementText(scores),
  ]
}

function correctionLines({ positions }: BankReport): string[] {
  const rows = positions.flatMap(({ name, correction }) =>
    correction ? [[name, describeMovement(correction) || '-']] : [],
  )
  return rows.length > 0 ? table([['Position', 'Corrected by'], ...rows]) : []
}

async function presentNew(outcome: Outcome, options: Options, control: JobOptions): Promise<void> {
  const { design, seated, indices, report, record } = outcome
  const { bank, band, settings, resolved, notes } = design
  if (options.out) await writeAtomically(options.out, bankPieces(bank))
  const scores = options.score ? await scoreMadeBank(design, outcome.measurements, control) : undefined

  const { sampleRateHz, loudspeakers, taps, latencySamples } = bank
  const positions = report.positions.map((position) => ({ ...position, evidence: 'design' }))
  const note = EVIDENCE_LABELS.design
  const rows = positions.map(({ name }, index) => ({ name, indices: indices[index], note }))
  const facts = { settings, resolved, sampleRateHz, loudspeakers, taps, band, latencySamples }
  print({ ...facts, seated, ...report, positions, scores }, [
    `Bank: ${report.filterSets} filter sets for ${loudspeakers} loudspeakers, ${taps} taps at ${sampleRateHz} Hz, ${band.lowHz} to ${band.highHz} Hz`,
    ...seatedLines(seated),
    `Latency ${((1000 * latencySamples) / sampleRateHz).toFixed(1)} ms, boost at most ${dbText(report.boostDb)}, ${report.megabytes.toFixed(1)} MB`,
    `It follows ${report.ranges.join(', ')}. ${HELD_REMARK}`,
    ...printNotes(notes),
    ...correctionLines(report),
    ...(scores ? scoreLines(scores) : figureTable(rows)),
    record && `Stored the bank as "${record.name}"${record.simulated ? ', from simulated data' : ''}`,
    options.out && `Wrote the bank to ${options.out}`,
  ])
}

async function useStored(folder: string, options: Options, control: JobOptions): Promise<void> {
  const { store, session, design } = await selectDesignInRig(folder, options, 'read')
  const report = await loadBankReport(store, design.id)
  if (options.out) await writeAtomically(options.out, (await exportBank(store, design.id)).bytes)
  const fixed = store.rig.designs.findLast((other) => isComparable(other, design))
  const takeIds = measuredPositions(store.rig, session, idsOf(design.loudspeakers)).map(({ take }) => take.id)
  const scores = options.score
    ? await scoreStoredBank(store, { id: design.id, takeIds, fixedId: fixed?.id ?? null }, control)
    : undefined
  printWarnings(scores?.warnings ?? [])
  const seated = await seatedOfDesign(store, design, control)
  print({ seated, ...report, fixedDesign: scores && (fixed?.name ?? null), scores }, [
    `${designRemark(design)} Its ${report.filterSets} filter sets follow ${report.ranges.join(', ')}. ${HELD_REMARK}`,
    seated && seatedSentence(seated),
    ...(scores ? scoreLines(scores, fixed && `"${fixed.name}"`) : []),
    options.out && `Wrote the bank to ${options.out}`,
  ])
}

async function run(paths: string[], options: Options): Promise<void> {
  if (options.design && !options.rig) throw new UsageError('--design needs --rig.')
  const control = terminalControl()
  if (options.rig && options.design) return useStored(options.rig, options, control)
  await presentNew(await make(paths, options, control), options, control)
}

export default command.action(run)
