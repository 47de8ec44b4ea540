import { Command } from 'commander'
import { seatText } from '#shared/design/seat/settings'
import { criterionText, widthText } from '#shared/evaluation/sweet-spot'
import type { Tone } from '#shared/evaluation/target'
import { leftOutCaveat, type LeftOutScores } from '#shared/suggestions/left-out'
import { type SubsetComparison, subsetName, WORTHWHILE_DB } from '#shared/suggestions/loudspeaker-subsets'
import type { Measurements } from '#shared/scoring/measurements'
import { type Suggestion, suggestSettings } from '#shared/suggestions/suggest'
import { startingMethod } from '#shared/design/methods'
import { subsetsJob, suggestJob } from '../../lab/design/design.job'
import { loadMeasurements, systemsWithin } from '../../lab/design/recipes'
import { runJob } from '../../lab/workers/pool'
import { dbText, weakestBandText } from '../figures'
import {
  addMeasurementOptions,
  type MeasurementOptions,
  PLANTS_HELP,
  readMeasurements,
  requireFilesOrRig,
  selectRecipe,
} from '../measurement-options'
import type { OptionsOf } from '../options'
import { addSetOption, settingsFrom } from '../setting-options'
import { type Line, print, table, terminalControl } from '../terminal'

const command = new Command('suggest')
  .description('find the best methods, or the loudspeakers that earn their place, on positions left out')
  .argument('[plant...]', PLANTS_HELP)
  .option('--subsets', 'compare choices of loudspeakers in place of methods')
addMeasurementOptions(command, 'search with this rig’s accepted takes')
addSetOption(command, suggestSettings)

type Options = OptionsOf<typeof command> & MeasurementOptions

function scoreTable(heading: string, rows: readonly (LeftOutScores & { readonly label: string })[]): Line[] {
  const [{ leftOut: first, seated: seat }] = rows
  const inSeat = seat ? ['Seated', 'Plain stereo'] : []
  const moved = first ? ['Left out: mean', 'Worst', ...(first.width ? ['Width'] : [])] : []
  return [
    ...table([
      [heading, ...inSeat, ...moved, 'Nominal', 'Weakest band', 'β', 'Colouration', 'Boost'],
      ...rows.map(({ label, seated, leftOut, nominal }) => [
        label,
        ...(seated ? [seated.effectiveDb, seated.naturalEffectiveDb].map(dbText) : []),
        ...(leftOut ? [leftOut.meanEffectiveDb, leftOut.worstEffectiveDb].map(dbText) : []),
        ...(leftOut?.width ? [widthText(leftOut.width)] : []),
        dbText(nominal.effectiveDb),
        weakestBandText(nominal),
        ...[nominal.separationDb, nominal.colourationDb, nominal.boostDb].map(dbText),
      ]),
    ]),
    seat &&
      `“Seated” and “Plain stereo” are a model of ${seatText(seat)}. The rest is for the measured head.`,
    'Separation is effective, but for β. From “Nominal” on, figures are predicted on design data.',
    ...new Set(rows.flatMap((scores) => leftOutCaveat(scores) || [])),
    first?.width && `The width is that of ${criterionText(first.width)}, on positions left out.`,
  ]
}

function suggestionLines(suggestions: readonly Suggestion[]): Line[] {
  return [
    ...scoreTable('Design', suggestions),
    ...suggestions.flatMap(({ label, reason, method, changed }) => [
      '',
      `${label}: ${reason}`,
      `  design --method ${method}${Object.entries(changed)
        .map(([key, value]) => ` --set ${key}=${value}`)
        .join('')}`,
    ]),
  ]
}

function subsetLines({ loudspeakers, subsets }: SubsetComparison): Line[] {
  return [
    ...scoreTable(
      'Loudspeakers',
      subsets.map((each) => ({ ...each, label: subsetName(each.loudspeakers, loudspeakers) })),
    ),
    '',
    ...table([
      ['Loudspeaker', 'Lost without it', `Earns its place (${WORTHWHILE_DB} dB)`],
      ...loudspeakers.map(({ name, worthDb, earnsItsPlace }) => [
        name,
        worthDb === null ? 'needed' : dbText(worthDb),
        earnsItsPlace ? 'yes' : 'no',
      ]),
    ]),
  ]
}

async function load(
  paths: readonly string[],
  options: Options,
): Promise<{ measurements: Measurements; further: number[][]; tone?: Tone }> {
  if (!options.rig) return { measurements: await readMeasurements(paths, options), further: [] }
  const { store, recipe } = await selectRecipe(options.rig, options, 'read')
  return {
    measurements: await loadMeasurements(store, recipe),
    further: systemsWithin(store, recipe),
    tone: store.rig.setup.tone,
  }
}

async function run(paths: string[], options: Options): Promise<void> {
  requireFilesOrRig(paths, options)
  const asked = settingsFrom(options, suggestSettings)
  const { measurements, further, tone } = await load(paths, options)
  const settings = { ...(tone && { tone }), ...asked }
  const jobOptions = terminalControl()
  if (options.subsets) {
    const { observations } = measurements
    const choice = { method: startingMethod(observations[0].places, observations.length), settings }
    const comparison = await runJob(subsetsJob, [measurements, choice, further], jobOptions)
    const subsets = comparison.subsets.map((each) => ({
      ...each,
      loudspeakers: each.loudspeakers.map((index) => index + 1),
    }))
    return print({ ...comparison, subsets }, subsetLines(comparison))
  }
  const suggestions = await runJob(suggestJob, [measurements, settings], jobOptions)
  print({ suggestions }, suggestionLines(suggestions))
}

export default command.action(run)
