// What `evaluate`, `localise` and `map` work on: filters and plants from files, or a rig's design and takes.
import { Command, type CommandUnknownOpts } from 'commander'
import { z } from 'zod'
import { seatSettings } from '#shared/design/seat/settings'
import { defaultBand } from '#shared/evaluation/indices'
import { earTargetOf, targetSettings } from '#shared/evaluation/target'
import { readCurve } from '#shared/formats/curve'
import { kindOf } from '#shared/rig/design-kinds'
import { idsOf } from '#shared/rig/loudspeakers'
import type { Evidence } from '#shared/rig/queries'
import type { DesignRecord, Take } from '#shared/rig/records'
import { designEvidence, shiftedAirNote } from '#shared/rig/verification'
import { poseWarnings } from '#shared/scoring/poses/pose-notes'
import type { Scoring } from '#shared/scoring/scorer'
import type { SettingValues } from '#shared/settings'
import type { Band } from '#shared/signal/spectrum'
import { loadScoring } from '../lab/verify/scores'
import { addObservationOptions, type ObservationOptions, readObservations } from './observation-files'
import { type CommandWith, UsageError } from './options'
import { addDesignOptions, type DesignOptions } from './rig-options'
import { acceptedPositions, type DesignSelection, selectDesignInRig } from './rig-selection'
import { addSetOption, type SettingOptions, settingsFrom } from './setting-options'
import { printWarnings } from './terminal'
import { readFileAs, readPathsFile } from './user-files'

export interface ScoringOptions extends DesignOptions, ObservationOptions, SettingOptions {
  readonly target?: string
}

/** Who listens, and what colouration and the level are measured against. */
const scoringSettings = z.object({ ...seatSettings.shape, ...targetSettings.shape })

interface Subject {
  readonly scoring: Scoring
  /** For each observation. What a file's figures rest on is not known. */
  readonly labels: readonly { readonly name: string; readonly evidence?: Evidence }[]
  readonly remark: string
}

/** What the three commands start from. */
export function scoringCommand(name: string, rigPurpose: string): CommandWith<ScoringOptions> {
  const command = new Command(name)
    .usage('[options] filters.wav plant.wav...')
    .argument('[file...]', 'the filters, then the plants: WAV files with two channels for each loudspeaker')
  addDesignOptions(command, rigPurpose)
  return command.hook('preAction', ({ args }) => {
    if (command.getOptionValue('rig') ? args.length > 0 : args.length < 2)
      throw new UsageError('give either filters and at least one plant, or --rig.')
  })
}

/** For the commands that also give seated separation. */
export function addSeatOptions(command: CommandUnknownOpts): void {
  addObservationOptions(command)
  addSetOption(command, scoringSettings)
}

export function designRemark({ name, simulated }: DesignRecord): string {
  return `The design is "${name}"${simulated ? ', from simulated data' : ''}.`
}

/** The same, and how the design is scored on `takes`. */
export function scoringRemark(design: DesignRecord, takes: readonly Take[]): string {
  const remarks = [designRemark(design), kindOf(design).scoredRemark, shiftedAirNote(design, takes)]
  return remarks.filter(Boolean).join(' ')
}

async function subjectInRig(selection: DesignSelection, seat: SettingValues, band?: Band): Promise<Subject> {
  const { store, design } = selection
  const measured = acceptedPositions(selection, idsOf(design.loudspeakers))
  const takes = measured.map(({ take }) => take)
  return {
    scoring: await loadScoring(store, design.id, idsOf(takes), { band, seat }),
    labels: measured.map(({ position, take }) => ({
      name: position.name,
      evidence: designEvidence(design, take),
    })),
    remark: scoringRemark(design, takes),
  }
}

export async function readSubject(paths: readonly string[], options: ScoringOptions): Promise<Subject> {
  const { band, ...others } = options
  const settings = settingsFrom(others, scoringSettings)
  if (options.rig) return subjectInRig(await selectDesignInRig(options.rig, options, 'read'), settings, band)
  const [filtersPath, ...plantPaths] = paths
  const filters = await readPathsFile(filtersPath, 'filters')
  const observations = await readObservations(plantPaths, options)
  const curve = options.target ? await readFileAs(options.target, readCurve) : undefined
  const design = { filters, target: earTargetOf(settings, curve?.points) }
  printWarnings(poseWarnings(observations))
  return {
    scoring: { design, observations, settings, band: band ?? defaultBand(filters.sampleRateHz) },
    labels: plantPaths.map((name) => ({ name })),
    remark: 'On a plant that the filters were designed from, a figure is a ceiling, not a result.',
  }
}
