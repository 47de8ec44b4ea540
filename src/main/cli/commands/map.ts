import type { Command } from 'commander'
import { mapSettings } from '#shared/api/verify'
import { type PoseOutcome, widthOf } from '#shared/evaluation/movement'
import { SWEET_SPOT_DB, WIDTH_FIGURES, type WidthFigure } from '#shared/evaluation/sweet-spot'
import { idsOf } from '#shared/rig/loudspeakers'
import { type DesignMap, MAP_BASES } from '#shared/scoring/design-map'
import { loudspeakersOf } from '#shared/rig/setup'
import { type Seated, seatedOf } from '#shared/scoring/seated'
import { seatedLines } from '#shared/scoring/seated-text'
import { parseSettings } from '#shared/settings'
import { mapOnSimulator } from '../../lab/verify/maps'
import { measuredMapJob } from '../../lab/verify/verify.job'
import { runJob } from '../../lab/workers/pool'
import { SEPARATION_HEADINGS, separationCells, widthLine } from '../figures'
import { type JsonOption, print, table, terminalControl } from '../io'
import { asUsage, numberIn } from '../options'
import { selectDesignInRig } from '../rig-selection'
import {
  addScoringArguments,
  addSeatOptions,
  readSubject,
  requireSubject,
  type ScoringOptions,
  scoringRemark,
} from '../scored-design'

interface Options extends JsonOption, ScoringOptions {
  readonly simulator?: boolean
  readonly reach?: string
  readonly level: number
}

async function mapped(
  paths: readonly string[],
  options: Options,
  reachCm: number,
  command: Command,
): Promise<{ map: DesignMap; seated: Seated | null; remark: string }> {
  const control = terminalControl()
  if (!options.rig || !options.simulator) {
    const { scoring, remark } = await readSubject(paths, options, command)
    return { map: await runJob(measuredMapJob, scoring, control), seated: seatedOf(scoring), remark }
  }
  const { store, design } = await selectDesignInRig(options.rig, options, 'read')
  const { setup } = store.rig
  const scene = {
    environment: setup.environment,
    loudspeakers: loudspeakersOf(setup, { loudspeakerIds: idsOf(design.loudspeakers) }),
  }
  return {
    map: await mapOnSimulator(store, { designId: design.id, scene, reachCm }, control),
    seated: null,
    remark: scoringRemark(design, []),
  }
}

/** A line with only the nominal position on it says nothing. */
function lineTable(
  heading: string,
  line: readonly { readonly at: string; readonly score: PoseOutcome }[],
): string[] {
  const rows = line.map(({ at, score }) => [
    at,
    ...(typeof score === 'string' ? [score === 'none' ? 'no room' : score] : separationCells(score)),
  ])
  return line.length > 1 ? [...table([[heading, ...SEPARATION_HEADINGS], ...rows]), ''] : []
}

async function run(paths: string[], options: Options, command: Command): Promise<void> {
  requireSubject(paths, options, command)
  const isOneSeatedPlant = options.places && paths.length === 2
  if (!options.rig && !options.poses && !isOneSeatedPlant) command.error('error: give --poses with files.')
  if (options.simulator ? !options.rig : options.reach)
    command.error('error: --reach needs --simulator, which needs --rig.')
  const { reachCm } = asUsage(command, () => parseSettings(mapSettings, { reachCm: options.reach }))
  const { map, seated, remark } = await mapped(paths, options, reachCm, command)

  const { sideways, turning, band, basis, offPlots } = map
  const figures = sideways.length > 1 ? (Object.keys(WIDTH_FIGURES) as WidthFigure[]) : []
  const widths = figures.map((figure) => widthOf(sideways, { figure, levelDb: options.level }))
  print(options, { seated, ...map, width: widths.at(0) ?? null, betaWidth: widths.at(1) ?? null }, [
    ...seatedLines(seated),
    ...lineTable(
      'Head to the left',
      sideways.map(({ yM, score }) => ({ at: `${Number((100 * yM).toFixed(1))} cm`, score })),
    ),
    ...lineTable(
      'Turned to the left',
      turning.map(({ yawDeg, score }) => ({ at: `${yawDeg}°`, score })),
    ),
    ...widths.map(widthLine),
    ...(widths.length === 0
      ? ['No position lies to the side of the nominal one, so there is no width.']
      : []),
    ...(offPlots > 0 ? [`Positions left out, as raised or as both moved and turned: ${offPlots}`] : []),
    `Predicted from ${band.lowHz} to ${band.highHz} Hz, ${MAP_BASES[basis]}. ${remark}`,
  ])
}

export function define(command: Command): void {
  command
    .description('map the sweet spot: the separation as the head moves and turns (--json has the whole grid)')
    .option('--simulator', 'with --rig: move a simulated head, instead of using the measured positions')
    .option('--reach <cm>', `how far the simulated head moves (default: ${mapSettings.parse({}).reachCm})`)
    .option('--level <dB>', 'the separation at which the sweet spot ends', numberIn(0, 60), SWEET_SPOT_DB)
  addScoringArguments(addSeatOptions(command), 'map a design of this rig').action(run)
}
