import type { Command } from 'commander'
import { Refusal } from '#shared/refusal'
import { changesSinceTake } from '#shared/rig/changes'
import type { Position, Take } from '#shared/rig/records'
import { verdictSentence, verificationTakes } from '#shared/rig/verification'
import { seatedSentence } from '#shared/scoring/seated-text'
import { measureTake } from '../../lab/measure/measure'
import { addTake } from '../../lab/takes'
import { judgeTake } from '../../lab/verify/verdicts'
import { dbText, weakestBandText } from '../figures'
import { interruptSignal, type JsonOption, print, progressPrinter } from '../io'
import { addDesignOptions, type DesignOptions } from '../rig-options'
import { type DesignSelection, selectDesignInRig, selectPosition } from '../rig-selection'
import { designRemark } from '../scored-design'
import { printWarnings } from '../warnings'

interface Options extends JsonOption, DesignOptions {
  readonly position?: string
  readonly stored?: boolean
}

async function measured(
  { store, session, system, design }: DesignSelection,
  position: Position,
  signal: AbortSignal,
): Promise<Take> {
  const place = { sessionId: session.id, systemId: system.id, positionId: position.id }
  const request = { ...place, kind: 'verification', designId: design.id } as const
  return addTake(store, await measureTake(store, request, { signal, report: progressPrinter() }))
}

function stored({ store, session, design }: DesignSelection, position: Position): Take {
  const take = verificationTakes(store.rig, design, session).find((each) => each.position === position)?.take
  if (!take)
    throw new Refusal(
      `"${design.name}" has not been measured at "${position.name}". Leave out --stored to do that.`,
    )
  return take
}

async function run(options: Options, command: Command): Promise<void> {
  if (!options.rig) command.error('error: give --rig.')
  const selection = await selectDesignInRig(options.rig, options, options.stored ? 'read' : 'write')
  const { store, design } = selection
  const position = selectPosition(selection, options.position)
  const signal = interruptSignal()
  const take = options.stored ? stored(selection, position) : await measured(selection, position, signal)
  const verification = await judgeTake(store, take.id, { signal })

  const {
    verdict,
    predictedDb,
    evidence,
    measured: figures,
    findings,
    asPredicted,
    good,
    seated,
  } = verification
  const changes = changesSinceTake(store.rig, take)
  printWarnings(changes.map((change) => `Since this was measured: ${change}`))
  const simulated = take.origin === 'simulated'
  const result = { verdict, predictedDb, measuredDb: figures?.effectiveDb ?? null, findings }
  print(options, { ...result, asPredicted, good, seated, evidence, measured: figures, changes, simulated }, [
    verdictSentence(verification),
    ...(seated ? [seatedSentence(seated)] : []),
    ...(figures ? [`Weakest band ${weakestBandText(figures)}, β ${dbText(figures.separationDb)}`] : []),
    ...findings.map(({ severity, code, message }) => `${severity} (${code}): ${message}`),
    `${simulated ? 'Simulated' : 'Measured'} at "${position.name}". ${designRemark(design)}`,
  ])
  if (verdict === 'failed') throw new Refusal('The verification failed.')
}

export function define(command: Command): void {
  command.description(
    'measure through a design’s filters, and say whether they work: passed, doubtful or failed',
  )
  addDesignOptions(command, 'the rig, whose device plays the sweeps')
    .option('--position <name>', 'where the head is (default: the nominal position)')
    .option('--stored', 'judge the last such measurement again, and play nothing')
    .action(run)
}
