import { thirdOctavesOf } from '#shared/evaluation/effective-separation'
import { EAR_PATHS, type Input, type VirtualSystem } from '#shared/evaluation/virtual-system'
import type { PerPath } from '#shared/signal/pair'
import type { Band } from '#shared/signal/spectrum'
import { type Axis, indexAt, type LevelRatio, ratioDb, type Trace } from './trace'

export const SEPARATION_AXIS: Partial<Axis> = { label: 'Separation', span: 90 }

/** Outside the design's band a trace is drawn faded. */
export const withinBand = ({ lowHz, highHz }: Band): Pick<Trace, 'reliable'> => ({
  reliable: [lowHz, highHz],
})

/** What both ears hear of an impulse on one input. */
export function earTraces(
  { frequenciesHz: x, natural, filtered }: VirtualSystem,
  input: Input,
  band: Band,
): Trace[] {
  const { intended, other } = EAR_PATHS[input]
  const common = { x, smoothing: 'power', ...withinBand(band) } as const
  const through: Trace[] = filtered
    ? [
        { ...common, label: 'Intended ear', colour: intended, y: filtered[intended] },
        { ...common, label: 'Other ear', colour: other, y: filtered[other] },
      ]
    : []
  return [
    ...through,
    { ...common, label: 'Intended, no filters', colour: 'muted', dashed: true, y: natural[intended] },
  ]
}

const ratioValues = (ratio: LevelRatio): Pick<Trace, 'y' | 'ratio'> => ({ y: ratioDb(ratio), ratio })

/** Intended ear over other ear. Smoothed over a third octave, it is what effective separation is made of. */
export function separationValues(ears: PerPath<ArrayLike<number>>, input: Input): Pick<Trace, 'y' | 'ratio'> {
  const { intended, other } = EAR_PATHS[input]
  return ratioValues({ over: [ears[intended]], under: [ears[other]] })
}

export interface FilteredCurves {
  readonly frequenciesHz: ArrayLike<number>
  readonly filtered: PerPath<ArrayLike<number>> | null
}

/** The input that has the weakest third octave, which is the band that the figures name. */
export function weakerInput({ frequenciesHz, filtered: ears }: FilteredCurves, band: Band): Input {
  if (!ears) return 'left'
  const [left, right] = [EAR_PATHS.left, EAR_PATHS.right].map(({ intended, other }) => {
    const leaks = thirdOctavesOf(band).map(({ lowHz, highHz }) => {
      const [first, end] = [lowHz, highHz].map((hz) => indexAt(frequenciesHz, hz))
      const power = (levelsDb: ArrayLike<number>): number => {
        let sum = 0
        for (let k = first; k < end; k++) sum += 10 ** (levelsDb[k] / 10)
        return sum
      }
      return power(ears[other]) / power(ears[intended]) || 0
    })
    return Math.max(...leaks)
  })
  return right > left ? 'right' : 'left'
}

export function naturalTrace({ frequenciesHz, natural }: VirtualSystem, input: Input): Trace {
  return {
    label: 'Plain stereo',
    colour: 'muted',
    dashed: true,
    x: frequenciesHz,
    ...separationValues(natural, input),
  }
}

/** None if the design is a loop that is unstable here. */
export function predictedTraces(
  { frequenciesHz: x, filtered }: VirtualSystem,
  input: Input,
  band: Band,
): Trace[] {
  if (!filtered) return []
  return [
    { label: 'Predicted', colour: 'accent', x, ...separationValues(filtered, input), ...withinBand(band) },
  ]
}

/** What the filters add to the separation that the head gives for free. It can be negative. */
export function contributionTraces(
  { frequenciesHz: x, natural, filtered }: VirtualSystem,
  input: Input,
  band: Band,
): Trace[] {
  if (!filtered) return []
  const { intended, other } = EAR_PATHS[input]
  const ratio = { over: [filtered[intended], natural[other]], under: [filtered[other], natural[intended]] }
  return [
    { label: 'Filters’ contribution', colour: 'series-5', x, ...ratioValues(ratio), ...withinBand(band) },
  ]
}
