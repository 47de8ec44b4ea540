import { Option } from 'commander'
import { assess, worstIndex } from '#shared/scoring/assessment'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { seatedLines } from '#shared/scoring/seated-text'
import { addBandOption } from '../band-option'
import { dbText, figureTable, widthLine } from '../figures'
import { addSeatOptions, readSubject, scoringCommand, type ScoringOptions } from '../scored-design'
import { print, printWarnings } from '../terminal'

const command = scoringCommand('evaluate', 'score a design of this rig on a session’s accepted takes')
  .description('score filters on one or more plants')
  .addOption(
    new Option('--target <curve>', 'with files: the curve that the filters were designed for').conflicts(
      'rig',
    ),
  )
addBandOption(command, 'where to score, in Hz (default: 200 12000, less at low rates)')
addSeatOptions(command)

async function run(paths: string[], options: ScoringOptions): Promise<void> {
  const { scoring, labels, remark } = await readSubject(paths, options)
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
  print({ seated, band, positions, width, headroomDb, spectrum, levelFaults }, [
    ...seatedLines(seated),
    ...figureTable(rows),
    width && widthLine(width),
    headroomDb !== null && `Headroom: ${dbText(headroomDb)}`,
    `Predicted from ${band.lowHz} to ${band.highHz} Hz. ${remark}`,
  ])
}

export default command.action(run)
