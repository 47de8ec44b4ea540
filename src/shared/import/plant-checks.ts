import { energyOf, peakOf } from '../signal/audio'
import { powerToDb } from '../signal/decibels'
import { onsetOf } from '../signal/onset'
import { mapMatrix, pathNames, type Plant, selectLoudspeakers } from '../signal/paths'
import { leadersOf, rolesOf } from '../signal/role-proposal'
import { looksSwapped } from '../signal/sidedness'
import { peakIndex } from '../signal/statistics'

/** Separately normalised responses peak at one level, to within the rounding of 16 bits. */
const SAME_PEAK = 1e-4
/** Smaller differences between two loudspeakers' interaural delays and levels are within what is measured here. */
const CLEAR = { seconds: 30e-6, db: 2 }

/** What the paths themselves give away about a wrong assignment, or about timing or levels lost on the way. */
export function plantWarnings(plant: Plant): string[] {
  const [names, paths] = [pathNames(plant), plant.paths.flat()]
  const peaks = paths.map(peakOf)
  const silent = names.filter((_, path) => peaks[path] === 0)
  if (silent.length > 0) return [`No signal in ${silent.join(', ')}.`]

  const onsets = paths.map((samples) => onsetOf([samples]))
  const areEqual = (values: number[]): boolean => values.every((value) => value === values[0])
  // A symmetric plant has equal paths that share neither loudspeaker nor ear.
  const areTwins = (a: number, b: number): boolean =>
    b > a && (a >> 1 === b >> 1 || a % 2 === b % 2) && paths[a].every((value, n) => value === paths[b][n])
  const twins = names.flatMap((name, a) =>
    names.filter((_, b) => areTwins(a, b)).map((other) => `${name} and ${other}`),
  )
  const all = `All ${paths.length === 4 ? 'four' : paths.length} paths`
  return [
    twins.length > 0 && `${twins[0]} are identical, so the ears cannot be given different signals.`,
    (areEqual(paths.map((samples) => peakIndex(samples))) || areEqual(onsets)) &&
      `${all} arrive at the same sample, although the far ear should be later. If each was aligned by its ` +
        'own peak or start, the timing between the paths is lost and filters made from them will not cancel.',
    Math.min(...peaks) > (1 - SAME_PEAK) * Math.max(...peaks) &&
      `${all} have the same peak level. If each was normalised on its own, the levels between them are lost.`,
    looksSwapped(selectLoudspeakers(plant, leadersOf(plant, rolesOf({ plant })))) &&
      'The main loudspeakers are louder and earlier at the far ears than at the near ones. The loudspeakers or the ears seem to be swapped.',
  ].filter((warning) => warning !== false)
}

/**
 * A loudspeaker's distance and level are common to its two paths, so a pair that flanks the head has about one
 * interaural delay and level difference. True where that holds clearly better with LR and RL exchanged.
 */
export function seemsTransposed({ paths, sampleRateHz }: Plant): boolean {
  const improvement = (measure: (samples: Float64Array) => number): number => {
    const [[LL, LR], [RL, RR]] = mapMatrix(paths, measure)
    return Math.abs(LR - LL - (RL - RR)) - Math.abs(RL - LL - (LR - RR))
  }
  const inTime = improvement((samples) => onsetOf([samples]) / sampleRateHz)
  const inLevel = improvement((samples) => powerToDb(energyOf(samples)))
  return inTime / CLEAR.seconds + inLevel / CLEAR.db > 1
}
