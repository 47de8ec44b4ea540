import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { Command, Option } from 'commander'
import { Refusal } from '#shared/refusal'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { RIG_TEMPLATES } from '#shared/rig/templates'
import { verdictSentence } from '#shared/rig/verification'
import { seatedLines } from '#shared/scoring/seated-text'
import { type DemonstratedSystem, runDemo } from '../../lab/demo'
import { writeAtomically } from '../../store/files'
import { figureTable, findingLine } from '../figures'
import type { OptionsOf } from '../options'
import { print, terminalControl } from '../terminal'
import { writePathsFile } from '../user-files'

const command = new Command('demo')
  .description(
    'measure a simulated rig, then design, verify and export filters for a pair and for all its loudspeakers',
  )
  .requiredOption('--out <folder>', 'where to put the rig, the filters and the report')
  .addOption(new Option('--space <name>', 'what to simulate').choices(['car', 'room']).default('car'))

type Options = OptionsOf<typeof command>

/** The plant and the filters are the first pair's. The car's are written for all its loudspeakers as well. */
const FILES = { rig: 'rig', plant: 'plant.wav', filters: 'filters.wav', report: 'report.html' }
const CAR_FILES = { ...FILES, plantAll: 'plant-all.wav', filtersAll: 'filters-all.wav' }

function resultOf(demonstrated: DemonstratedSystem): Record<string, unknown> {
  const { system, seated, positions, width, verification } = demonstrated
  const { verdict, predictedDb, measured, findings } = verification
  return {
    name: system.name,
    loudspeakers: system.loudspeakerIds.length,
    seated,
    positions: positions.map(({ name, indices }) => ({ name, ...indices })),
    width,
    verdict,
    predictedDb,
    measuredDb: measured?.effectiveDb ?? null,
    findings,
  }
}

function tableOf({ system, seated, positions }: DemonstratedSystem): string[] {
  return [
    '',
    `System "${system.name}", ${system.loudspeakerIds.length} loudspeakers`,
    ...seatedLines(seated),
    `The measured head, ${EVIDENCE_LABELS.design}:`,
    ...figureTable(positions),
  ]
}

async function run({ out, space }: Options): Promise<void> {
  const names = Object.entries(space === 'car' ? CAR_FILES : FILES)
  const files = Object.fromEntries(names.map(([key, name]) => [key, join(out, name)]))
  const taken = Object.values(files).find((path) => existsSync(path))
  if (taken)
    throw new Refusal(`${taken} is there already, and the demo replaces nothing. Choose another folder.`)
  // Nobody listens to the simulated device, so it need not keep to real time.
  process.env.TRANSAURAL_SIMULATION_SPEED ??= '200'
  const template = `simulated-${space}` as const
  const { systems, report } = await runDemo(files.rig, template, terminalControl())

  const [pair, all] = [systems[0], systems.at(1)]
  await writePathsFile(files.plant, pair.plant)
  await writePathsFile(files.filters, pair.filters)
  if (all) {
    await writePathsFile(files.plantAll, all.plant)
    await writePathsFile(files.filtersAll, all.filters)
  }
  await writeAtomically(files.report, report.bytes)

  const verdicts = systems.map(({ verification }) => verification.verdict)
  const verdict = (['failed', 'doubtful'] as const).find((each) => verdicts.includes(each)) ?? 'passed'
  const results = systems.map(resultOf)
  // `positions` and `remeasuredDb`, which is β, are the pair's, as they were in the first release.
  const remeasuredDb = pair.verification.measured?.separationDb ?? null
  const { positions } = results[0]
  print({ simulated: true, files, positions, remeasuredDb, systems: results, verdict }, [
    `${RIG_TEMPLATES[template].label}. All of this is simulated.`,
    ...systems.flatMap(tableOf),
    '',
    `Wrote ${Object.values(files).slice(1).join(', ')}`,
    `Open the rig with: transaural app ${JSON.stringify(files.rig)}`,
    '',
    `Re-measured through the filters at "${pair.positions[0].name}"`,
    ...systems.flatMap(({ system, verification }) => [
      `"${system.name}". ${verdictSentence(verification)}`,
      ...verification.findings.map((finding) => `  ${findingLine(finding)}`),
    ]),
  ])
  if (verdict === 'failed') throw new Refusal('The verification failed.')
}

export default command.action(run)
