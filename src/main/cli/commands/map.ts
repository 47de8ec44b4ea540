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
import { asUsage, numberIn, type OptionsOf, UsageError } from '../options'
import { selectDesignInRig } from '../rig-selection'
import { addSeatOptions, readSubject, scoringCommand, scoringRemark } from '../scored-design'
import { print, table, terminalControl } from '../terminal'

const command = scoringCommand('map', 'map a design of this rig')
  .description('map the sweet spot: the separation as the head moves and turns (--json has the whole grid)')
  .option('--simulator', 'with --rig: move a simulated head, instead of using the measured positions')
  .option('--reach <cm>', `how far the simulated head moves (default: ${mapSettings.parse({}).reachCm})`)
  .option('--level <dB>', 'the separation at which the sweet spot ends', numberIn(0, 60), SWEET_SPOT_DB)
addSeatOptions(command)

type Options = OptionsOf<typeof command>

async function mapped(
  paths: readonly string[],
  options: Options,
  reachCm: number,
): Promise<{ map: DesignMap; seated: Seated | null; remark: string }> {
  const control = terminalControl()
  if (!options.rig || !options.simulator) {
    const { scoring, remark } = await readSubject(paths, options)
    return { map: await runJob(measuredMapJob, scoring, control), seated: seatedOf(scoring), remark }
  }
  const { store, design } = await selectDesignInRig(options.rig, options, 'read')
  const { setup } = store.rig
  const loudspeakers = loudspeakersOf(setup, { loudspeakerIds: idsOf(design.loudspeakers) })
  const scene = { environment: setup.environment, loudspeakers }
  const map = await mapOnSimulator(store, { designId: design.id, scene, reachCm }, control)
  return { map, seated: null, remark: scoringRemark(design, []) }
}

/** A line with only the nominal position on it says nothing. */
function lineTable(heading: string, line: readonly (readonly [string, PoseOutcome])[]): string[] {
  const rows = line.map(([at, score]) => [
    at,
    ...(typeof score === 'string' ? [score === 'none' ? 'no room' : score] : separationCells(score)),
  ])
  return line.length > 1 ? [...table([[heading, ...SEPARATION_HEADINGS], ...rows]), ''] : []
}

async function run(paths: string[], options: Options): Promise<void> {
  const isOneSeatedPlant = options.places && paths.length === 2
  if (!options.rig && !options.poses && !isOneSeatedPlant) throw new UsageError('give --poses with files.')
  if (options.simulator ? !options.rig : options.reach)
    throw new UsageError('--reach needs --simulator, which needs --rig.')
  if (options.simulator && options.set)
    throw new UsageError('--set has no bearing on --simulator, which maps the design as it was made.')
  const { reachCm } = asUsage(() => parseSettings(mapSettings, { reachCm: options.reach }))
  const { map, seated, remark } = await mapped(paths, options, reachCm)

  const { sideways, turning, band, basis, offPlots } = map
  const figures = sideways.length > 1 ? (Object.keys(WIDTH_FIGURES) as WidthFigure[]) : []
  const widths = figures.map((figure) => widthOf(sideways, { figure, levelDb: options.level }))
  const moves = sideways.map(({ yM, score }) => [`${Number((100 * yM).toFixed(1))} cm`, score] as const)
  const turns = turning.map(({ yawDeg, score }) => [`${yawDeg}°`, score] as const)
  print({ seated, ...map, width: widths.at(0) ?? null, betaWidth: widths.at(1) ?? null }, [
    ...seatedLines(seated),
    ...lineTable('Head to the left', moves),
    ...lineTable('Turned to the left', turns),
    ...widths.map(widthLine),
    widths.length === 0 && 'No position lies to the side of the nominal one, so there is no width.',
    offPlots > 0 && `Positions left out, as raised or as both moved and turned: ${offPlots}`,
    `Predicted from ${band.lowHz} to ${band.highHz} Hz, ${MAP_BASES[basis]}. ${remark}`,
  ])
}

export default command.action(run)
