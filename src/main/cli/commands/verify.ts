import { Command } from 'commander'
import { Refusal } from '#shared/refusal'
import { changesSinceTake } from '#shared/rig/changes'
import type { Position, Take } from '#shared/rig/records'
import { verdictSentence, verificationTakes } from '#shared/rig/verification'
import { seatedSentence } from '#shared/scoring/seated-text'
import { measureTake } from '../../lab/measure/measure'
import { addTake } from '../../lab/takes'
import { judgeTake } from '../../lab/verify/verdicts'
import type { Control } from '../../lab/workers/pool'
import { dbText, findingLine, weakestBandText } from '../figures'
import { type OptionsOf, UsageError } from '../options'
import { addDesignOptions, type DesignOptions } from '../rig-options'
import { type DesignSelection, placeOf, selectDesignInRig, selectPosition } from '../rig-selection'
import { designRemark } from '../scored-design'
import { print, printWarnings, terminalControl } from '../terminal'

const command = new Command('verify')
  .description('measure through a design’s filters, and say whether they work: passed, doubtful or failed')
  .option('--position <name>', 'where the head is (default: the nominal position)')
  .option('--stored', 'judge the last such measurement again, and play nothing')
addDesignOptions(command, 'the rig, whose device plays the sweeps')

type Options = OptionsOf<typeof command> & DesignOptions

async function measured(selection: DesignSelection, position: Position, control: Control): Promise<Take> {
  const { store, design } = selection
  const request = { ...placeOf(selection, position), kind: 'verification', designId: design.id } as const
  return addTake(store, await measureTake(store, request, control))
}

function stored({ store, session, design }: DesignSelection, position: Position): Take {
  const take = verificationTakes(store.rig, design, session).find((each) => each.position === position)?.take
  if (!take)
    throw new Refusal(
      `"${design.name}" has not been measured at "${position.name}". Leave out --stored to do that.`,
    )
  return take
}

async function run(options: Options): Promise<void> {
  if (!options.rig) throw new UsageError('give --rig.')
  const selection = await selectDesignInRig(options.rig, options, options.stored ? 'read' : 'write')
  const { store, design } = selection
  const position = selectPosition(selection, options.position)
  const control = terminalControl()
  const take = options.stored ? stored(selection, position) : await measured(selection, position, control)
  const verification = await judgeTake(store, take.id, { signal: control.signal })

  const { verdict, predictedDb, evidence, findings, asPredicted, good, seated } = verification
  const figures = verification.measured
  const changes = changesSinceTake(store.rig, take)
  printWarnings(changes.map((change) => `Since this was measured: ${change}`))
  const simulated = take.origin === 'simulated'
  const result = { verdict, predictedDb, measuredDb: figures?.effectiveDb ?? null, findings }
  print({ ...result, asPredicted, good, seated, evidence, measured: figures, changes, simulated }, [
    verdictSentence(verification),
    seated && seatedSentence(seated),
    figures && `Weakest band ${weakestBandText(figures)}, β ${dbText(figures.separationDb)}`,
    ...findings.map(findingLine),
    `${simulated ? 'Simulated' : 'Measured'} at "${position.name}". ${designRemark(design)}`,
  ])
  if (verdict === 'failed') throw new Refusal('The verification failed.')
}

export default command.action(run)
