import { type Command, Option } from 'commander'
import { assess, worstIndex } from '#shared/scoring/assessment'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { seatedLines } from '#shared/scoring/seated-text'
import { addBandOption } from '../band-option'
import { dbText, figureTable, widthLine } from '../figures'
import { type JsonOption, print } from '../io'
import {
  addScoringArguments,
  addSeatOptions,
  readSubject,
  requireSubject,
  type ScoringOptions,
} from '../scored-design'
import { printWarnings } from '../warnings'

async function run(paths: string[], options: JsonOption & ScoringOptions, command: Command): Promise<void> {
  requireSubject(paths, options, command)
  const { scoring, labels, remark } = await readSubject(paths, options, command)
  const { band } = scoring
  const { seated, indices, width, headroomDb, spectrum, levelFaults } = assess(scoring)
  printWarnings(levelFaults)
  const worst = indices.length > 1 ? worstIndex(indices) : -1
  const positions = labels.map(({ name, evidence }, index) => ({
    name,
    ...(indices[index] ?? { unstable: true }),
    evidence,
  }))
  const rows = labels.map(({ name, evidence }, index) => ({
    name,
    indices: indices[index],
    note: [evidence && EVIDENCE_LABELS[evidence], index === worst && 'worst'].filter(Boolean).join(', '),
  }))
  print(options, { seated, band, positions, width, headroomDb, spectrum, levelFaults }, [
    ...seatedLines(seated),
    ...figureTable(rows),
    ...(width ? [widthLine(width)] : []),
    ...(headroomDb === null ? [] : [`Headroom: ${dbText(headroomDb)}`]),
    `Predicted from ${band.lowHz} to ${band.highHz} Hz. ${remark}`,
  ])
}

export function define(command: Command): void {
  command.description('score filters on one or more plants')
  addBandOption(command, 'where to score, in Hz (default: 200 12000, less at low rates)').addOption(
    new Option('--target <curve>', 'with files: the curve that the filters were designed for').conflicts(
      'rig',
    ),
  )
  addScoringArguments(
    addSeatOptions(command),
    'score a design of this rig on a session’s accepted takes',
  ).action(run)
}
