import { z } from 'zod'
import { dbToGain, powerToDb } from '../signal/decibels'
import { blocks, fromRows, type Matrix } from './matrix'
import { gainSystem, series, type StateSpace } from './state-space'

/** Each section adds four states to the controller, and four sections make a weight of eighth order. */
export const MOST_SECTIONS = 4
export const SECTION_KINDS = { lowShelf: 'Low shelf', peak: 'Peak', highShelf: 'High shelf' } as const
/** These ranges are far wider than any useful weight. They only keep typing errors from overflowing the synthesis. */
export const SECTION_RANGES = {
  frequencyHz: { min: 10, max: 192000 },
  gainDb: { min: -80, max: 80 },
  q: { min: 0.1, max: 30 },
} as const

export const WEIGHT_GAIN_RANGE = { min: -200, max: 200 } as const
export const EFFORT_RANGE = { min: -100, max: 40 } as const

const within = ({ min, max }: { min: number; max: number }): z.ZodNumber => z.number().min(min).max(max)

const sectionSchema = z.object({
  kind: z.enum(['lowShelf', 'peak', 'highShelf']),
  frequencyHz: within(SECTION_RANGES.frequencyHz),
  gainDb: within(SECTION_RANGES.gainDb),
  q: within(SECTION_RANGES.q),
})
export type Section = Readonly<z.infer<typeof sectionSchema>>

/** A parametric equaliser of up to eighth order, the same for both ears. It and its reciprocal are stable. */
const weightSchema = z.object({
  gainDb: within(WEIGHT_GAIN_RANGE),
  sections: z.array(sectionSchema).max(MOST_SECTIONS),
})
export type Weight = Readonly<z.infer<typeof weightSchema>>

export const weightsSchema = z.object({
  /** W_m, on T: a bound on the multiplicative uncertainty. */
  robustness: weightSchema,
  /** W_s, on S: where, and how closely, the ears are to follow the input. */
  performance: weightSchema,
  /** A constant weight on the loudspeaker signals, relative to the plant's level. It keeps the problem regular. */
  effortDb: within(EFFORT_RANGE),
})
export type Weights = Readonly<z.infer<typeof weightsSchema>>

export function reciprocal({ gainDb, sections }: Weight): Weight {
  return { gainDb: -gainDb, sections: sections.map((section) => ({ ...section, gainDb: -section.gainDb })) }
}

type Quadratic = readonly [number, number, number]

/** Coefficients of 1, s and s² in the analogue numerator. The denominator is that of the opposite gain. */
function prototype({ kind, q }: Section, gainDb: number): Quadratic {
  const root = dbToGain(gainDb / 2)
  if (kind === 'peak') return [1, root / q, 1]
  return kind === 'lowShelf' ? [root, Math.sqrt(root) / q, 1] : [1, Math.sqrt(root) / q, root]
}

/** Coefficients of 1, z⁻¹ and z⁻², by the bilinear transform that keeps the section's frequency in place. */
function digital(section: Section, gainDb: number, sampleRateHz: number): Quadratic {
  const [c0, c1, c2] = prototype(section, gainDb)
  const k = 1 / Math.tan((Math.PI * section.frequencyHz) / sampleRateHz)
  return [c0 + c1 * k + c2 * k * k, 2 * (c0 - c2 * k * k), c0 - c1 * k + c2 * k * k]
}

export function weightLevelsDb(
  weight: Weight,
  frequenciesHz: Float64Array,
  sampleRateHz: number,
): Float64Array {
  const warped = frequenciesHz.map((hz) => Math.tan((Math.PI * hz) / sampleRateHz))
  const power = new Float64Array(warped.length).fill(1)
  for (const section of weight.sections) {
    const [b0, b1, b2] = prototype(section, section.gainDb)
    const [a0, a1, a2] = prototype(section, -section.gainDb)
    const centre = Math.tan((Math.PI * section.frequencyHz) / sampleRateHz)
    for (let k = 0; k < power.length; k++) {
      const square = (warped[k] / centre) ** 2
      power[k] *= ((b0 - b2 * square) ** 2 + b1 * b1 * square) / ((a0 - a2 * square) ** 2 + a1 * a1 * square)
    }
  }
  return power.map((value) => weight.gainDb + powerToDb(value))
}

/** The weight for both ears. */
export function weightSystem({ gainDb, sections }: Weight, sampleRateHz: number): StateSpace {
  const { a, b, c, d } = sections
    .map((section): StateSpace => {
      const denominator = digital(section, -section.gainDb, sampleRateHz)
      const [, a1, a2] = denominator.map((value) => value / denominator[0])
      const [b0, b1, b2] = digital(section, section.gainDb, sampleRateHz).map(
        (value) => value / denominator[0],
      )
      return {
        a: fromRows([
          [-a1, 1],
          [-a2, 0],
        ]),
        b: fromRows([[b1 - a1 * b0], [b2 - a2 * b0]]),
        c: fromRows([[1, 0]]),
        d: fromRows([[b0]]),
      }
    })
    .reduce(series, gainSystem(fromRows([[dbToGain(gainDb)]])))
  const twice = (matrix: Matrix): Matrix =>
    blocks([
      [matrix, 0],
      [0, matrix],
    ])
  return { a: twice(a), b: twice(b), c: twice(c), d: twice(d) }
}
