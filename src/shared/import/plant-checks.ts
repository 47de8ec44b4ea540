import { peakOf } from '../signal/audio'
import { pairPaths, PATH_NAMES } from '../signal/pair'
import type { Plant } from '../signal/paths'
import { arrivalSample, nearness } from './sides'

/** Separately normalised responses peak at one level, to within the rounding of 16 bits. */
const SAME_PEAK = 1e-4

/** What the four paths themselves give away about a wrong assignment, or about timing or levels lost on the way. */
export function plantWarnings(plant: Plant): string[] {
  const paths = pairPaths(plant)
  const silent = PATH_NAMES.filter((name) => peakOf(paths[name]) === 0)
  if (silent.length > 0) return [`No signal in ${silent.join(', ')}.`]

  const [LL, LR, RL, RR] = PATH_NAMES.map((name) => ({ samples: paths[name], delaySamples: 0 }))
  const peaks = [LL, LR, RL, RR].map(({ samples }) => peakOf(samples))
  const peakSamples = [LL, LR, RL, RR].map(({ samples }, index) =>
    samples.findIndex((value) => Math.abs(value) === peaks[index]),
  )
  const arrivals = [LL, LR, RL, RR].map(arrivalSample)
  const areEqual = (values: number[]): boolean => values.every((value) => value === values[0])
  const twins = PATH_NAMES.flatMap((name, index) =>
    PATH_NAMES.slice(index + 1)
      // A symmetric plant has LL = RR and LR = RL.
      .filter(
        (other) =>
          (name[0] === other[0] || name[1] === other[1]) &&
          paths[name].every((value, n) => value === paths[other][n]),
      )
      .map((other) => `${name} and ${other}`),
  )
  return [
    twins.length > 0 && `${twins[0]} are identical, so the ears cannot be given different signals.`,
    (areEqual(peakSamples) || areEqual(arrivals)) &&
      'All four paths arrive at the same sample, although the far ear should be later. If each was aligned by its ' +
        'own peak or start, the timing between the paths is lost and filters made from them will not cancel.',
    Math.min(...peaks) > (1 - SAME_PEAK) * Math.max(...peaks) &&
      'All four paths have the same peak level. If each was normalised on its own, the levels between them are lost.',
    nearness(LL, LR) + nearness(RR, RL) <= -1.5 &&
      'Each loudspeaker is louder and earlier at the far ear than at the near one. The loudspeakers or the ears seem to be swapped.',
  ].filter((warning) => warning !== false)
}
