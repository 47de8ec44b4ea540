// What `evaluate`, `localise` and `map` work on: filters and plants from files, or a rig's design and takes.
import type { Command } from 'commander'
import { defaultBand } from '#shared/evaluation/indices'
import { NOMINAL_POSE } from '#shared/geometry'
import type { ScoringRequest } from '#shared/scoring/design-map'
import { isBank, TRACKED_SCORES_REMARK } from '#shared/rig/banks'
import { changesSinceDesign } from '#shared/rig/changes'
import { idsOf } from '#shared/rig/loudspeakers'
import type { Evidence } from '#shared/rig/queries'
import type { DesignRecord, Take } from '#shared/rig/records'
import { designEvidence, shiftedAirNote } from '#shared/rig/verification'
import type { Band } from '#shared/signal/spectrum'
import { loadScoring } from '../lab/verify/scores'
import { acceptedPositions } from './accepted-positions'
import { readPathsFile } from './io'
import {
  addRigOptions,
  byName,
  type RigOptions,
  type RigSelection,
  selectDesign,
  selectInRig,
} from './rig-options'
import { printWarnings } from './warnings'

export interface DesignOptions extends RigOptions {
  readonly design?: string
  readonly band?: Band
}

export interface DesignSelection extends RigSelection {
  readonly design: DesignRecord
}

export interface ScoredSubject {
  readonly request: ScoringRequest
  /** For each position. What a file's figures rest on is not known. */
  readonly labels: readonly { readonly name: string; readonly evidence?: Evidence }[]
  readonly remark: string
}

export function addDesignOptions(command: Command, purpose: string): Command {
  return addRigOptions(command, purpose).option(
    '--design <name>',
    'with --rig: the design, from any session (default: the newest)',
  )
}

export function addScoringArguments(command: Command, purpose: string): Command {
  command
    .usage('[options] filters.wav plant.wav...')
    .argument('[file...]', 'the filters, then the plants: WAV files with two channels for each loudspeaker')
  return addDesignOptions(command, purpose)
}

/** A design that is named needs no `--system`. Whatever has changed since it was made is printed as a warning. */
export async function selectDesignInRig(
  folder: string,
  options: DesignOptions,
  access: 'read' | 'write',
): Promise<DesignSelection> {
  const selection = await selectInRig(folder, options, access)
  const { rig } = selection.store
  const named =
    options.design && !options.system
      ? rig.designs.filter(({ name, id }) => [name, id].includes(options.design ?? ''))
      : []
  const elsewhere = named.every(({ systemId }) => systemId !== selection.system.id) ? named.at(-1) : undefined
  const system = elsewhere ? byName(rig.setup.systems, elsewhere.systemId, 'system') : selection.system
  const design = selectDesign(rig, { ...selection, system }, options.design)
  printWarnings(
    changesSinceDesign(rig, design, selection.session).map(
      (change) => `Since "${design.name}" was made: ${change}`,
    ),
  )
  return { ...selection, system, design }
}

export function designRemark({ name, simulated }: DesignRecord): string {
  return `The design is "${name}"${simulated ? ', from simulated data' : ''}.`
}

/** The same, and how the design is scored on `takes`. */
export function scoringRemark(design: DesignRecord, takes: readonly Take[]): string {
  const remarks = [
    designRemark(design),
    isBank(design) && TRACKED_SCORES_REMARK,
    shiftedAirNote(design, takes),
  ]
  return remarks.filter(Boolean).join(' ')
}

async function subjectInRig(selection: DesignSelection, band?: Band): Promise<ScoredSubject> {
  const { store, design } = selection
  const measured = acceptedPositions(selection, idsOf(design.loudspeakers))
  const takes = measured.map(({ take }) => take)
  return {
    request: { ...(await loadScoring(store, design.id, idsOf(takes))), ...(band && { band }) },
    labels: measured.map(({ position, take }) => ({
      name: position.name,
      evidence: designEvidence(design, take),
    })),
    remark: scoringRemark(design, takes),
  }
}

export function requireSubject(paths: readonly string[], options: DesignOptions, command: Command): void {
  if (options.rig ? paths.length > 0 : paths.length < 2)
    command.error('error: give either filters and at least one plant, or --rig.')
}

export async function readSubject(paths: readonly string[], options: DesignOptions): Promise<ScoredSubject> {
  if (options.rig) return subjectInRig(await selectDesignInRig(options.rig, options, 'read'), options.band)
  const [filtersPath, ...plantPaths] = paths
  const filters = await readPathsFile(filtersPath, 'filters')
  const positions = []
  for (const name of plantPaths)
    positions.push({ name, pose: NOMINAL_POSE, plant: await readPathsFile(name, 'plant') })
  return {
    request: {
      compensator: { kind: 'filters', filters },
      positions,
      band: options.band ?? defaultBand(filters.sampleRateHz),
    },
    labels: plantPaths.map((name) => ({ name })),
    remark: 'On a plant that the filters were designed from, a figure is a ceiling, not a result.',
  }
}
