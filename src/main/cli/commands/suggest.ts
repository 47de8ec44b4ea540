import { seatText } from '#shared/design/seat/settings'
import { criterionText, widthText } from '#shared/evaluation/sweet-spot'
import { leftOutCaveat, type LeftOutScores } from '#shared/suggestions/left-out'
import { type SubsetComparison, subsetName, WORTHWHILE_DB } from '#shared/suggestions/loudspeaker-subsets'
import { type Suggestion, suggestSettings } from '#shared/suggestions/suggest'
import { startingMethod } from '#shared/design/methods'
import { subsetsJob, suggestJob } from '../../lab/design/design.job'
import { loadMeasurements, systemsWithin } from '../../lab/design/recipes'
import { runJob } from '../../lab/workers/pool'
import { dbText, weakestBandText } from '../figures'
import { designingCommand, readMeasurements, selectRecipe } from '../measurement-options'
import type { OptionsOf } from '../options'
import { addSetOption, settingsFrom } from '../setting-options'
import { type Line, print, table, terminalControl } from '../terminal'

const command = designingCommand('suggest', 'search with this rig’s accepted takes')
  .description('find the best methods, or the loudspeakers that earn their place, on positions left out')
  .option('--subsets', 'compare choices of loudspeakers in place of methods')
addSetOption(command, suggestSettings)

type Options = OptionsOf<typeof command>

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
  const advice = suggestions.flatMap(({ label, reason, method, changed }) => {
    const settings = Object.entries(changed).map(([key, value]) => ` --set ${key}=${value}`)
    return ['', `${label}: ${reason}`, `  design --method ${method}${settings.join('')}`]
  })
  return [...scoreTable('Design', suggestions), ...advice]
}

function subsetLines({ loudspeakers, subsets }: SubsetComparison): Line[] {
  const labelled = subsets.map((each) => ({ ...each, label: subsetName(each.loudspeakers, loudspeakers) }))
  return [
    ...scoreTable('Loudspeakers', labelled),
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

async function run(paths: string[], options: Options): Promise<void> {
  const asked = settingsFrom(options, suggestSettings)
  const inRig = options.rig ? await selectRecipe(options.rig, options, 'read') : null
  const measurements = await (inRig
    ? loadMeasurements(inRig.store, inRig.recipe)
    : readMeasurements(paths, options))
  const tone = inRig?.store.rig.setup.tone
  const settings = { ...(tone && { tone }), ...asked }
  const jobOptions = terminalControl()
  if (options.subsets) {
    const { observations } = measurements
    const choice = { method: startingMethod(observations[0].places, observations.length), settings }
    const further = inRig ? systemsWithin(inRig.store, inRig.recipe) : []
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
