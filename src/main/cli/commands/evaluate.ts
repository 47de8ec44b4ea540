import type { Command } from 'commander'
import { assess, worstIndex } from '#shared/maps/assessment'
import { defaultBand, evaluate } from '#shared/evaluation/indices'
import { about } from '#shared/refusal'
import { type Evidence, EVIDENCE_LABELS, evidenceOf } from '#shared/rig/queries'
import type { Band } from '#shared/signal/spectrum'
import { loadPlacedPlants } from '../../lab/design/recipes'
import { loadCompensator } from '../../lab/designs'
import { acceptedPositions } from '../accepted-positions'
import { addBandOption } from '../band-option'
import { type FigureRow, figureTable } from '../figures'
import { type JsonOption, print, readPathsFile } from '../io'
import { addRigOptions, type RigOptions, selectDesign, selectInRig } from '../rig-options'

interface Options extends JsonOption, RigOptions {
  readonly band?: Band
  readonly design?: string
}

interface Scores {
  readonly band: Band
  readonly rows: readonly (FigureRow & { readonly evidence?: Evidence })[]
  readonly remark: string
}

async function fromFiles([filtersPath, ...plantPaths]: readonly string[], options: Options): Promise<Scores> {
  const filters = await readPathsFile(filtersPath, 'filters')
  const band = options.band ?? defaultBand(filters.sampleRateHz)
  const rows = []
  for (const name of plantPaths) {
    const plant = await readPathsFile(name, 'plant')
    try {
      rows.push({ name, indices: evaluate(filters, plant, band) })
    } catch (error) {
      throw about(name, error)
    }
  }
  return {
    band,
    rows,
    remark: 'On a plant that the filters were designed from, a figure is a ceiling, not a result.',
  }
}

async function fromRig(folder: string, options: Options): Promise<Scores> {
  const selection = await selectInRig(folder, options, 'read')
  const { store } = selection
  const design = selectDesign(store.rig, selection, options.design)
  const measured = acceptedPositions(selection)
  const band = options.band ?? design.band
  const positions = await loadPlacedPlants(
    store,
    measured.map(({ take }) => take.id),
  )
  const { indices } = assess(await loadCompensator(store, design.id), positions, band)
  const rows = measured.map(({ position, take }, index) => ({
    name: position.name,
    indices: indices[index],
    evidence: evidenceOf(design.sources, take),
  }))
  return {
    band,
    rows,
    remark: `The design is "${design.name}"${design.simulated ? ', from simulated data' : ''}.`,
  }
}

export function define(command: Command): void {
  command
    .description('score filters on one or more plants')
    .usage('[options] filters.wav plant.wav...')
    .argument('[file...]', 'the filters, then the plants: four-channel WAV files (LL, LR, RL, RR)')
  addBandOption(command, 'where to score, in Hz (default: 200 12000, less at low rates)')
  addRigOptions(command, 'score a design of this rig on its accepted takes')
    .option('--design <name>', 'with --rig: the design (default: the newest)')
    .action(async (paths: string[], options: Options) => {
      if (options.rig ? paths.length > 0 : paths.length < 2)
        command.error('error: give either filters and at least one plant, or --rig.')
      const { band, rows, remark } = await (options.rig
        ? fromRig(options.rig, options)
        : fromFiles(paths, options))
      const worst = rows.length > 1 ? worstIndex(rows.map(({ indices }) => indices)) : -1
      const positions = rows.map(({ name, indices, evidence }) => ({
        name,
        ...(indices ?? { unstable: true }),
        evidence,
      }))
      const noted = rows.map((row, index) => ({
        ...row,
        note: [row.evidence && EVIDENCE_LABELS[row.evidence], index === worst && 'worst']
          .filter(Boolean)
          .join(', '),
      }))
      print(options, { band, positions }, [
        ...figureTable(noted),
        `Predicted from ${band.lowHz} to ${band.highHz} Hz. ${remark}`,
      ])
    })
}
