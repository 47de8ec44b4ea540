import { EAR_PATHS, type Input, type VirtualSystem } from '#shared/evaluation/virtual-system'
import type { PerPath } from '#shared/signal/pair'
import type { Band } from '#shared/signal/spectrum'
import { type Axis, type LevelRatio, ratioDb, type Trace } from './trace'

export const INPUT_OPTIONS = [
  { value: 'left', label: 'Left input' },
  { value: 'right', label: 'Right input' },
] as const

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

export function naturalTrace({ frequenciesHz, natural }: VirtualSystem, input: Input): Trace {
  return {
    label: 'Natural',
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
