import { Refusal } from '../refusal'
import { hasForeignUnit, isDecibels, isFrequency, isImaginary, linearScale, unitIn } from './headings'
import { quoted } from './numbers'

/** Which columns of a table make one curve. */
export interface CurveColumns {
  readonly frequency: number
  readonly hzPerUnit: number
  /** One column, or the real and the imaginary part. */
  readonly levels: readonly number[]
  /** A number is the factor that takes linear values to their base unit. */
  readonly unit: 'dB' | 'unstated' | number
}

const LEVEL_NAME = /spl|mag|level|gain|ampl|pegel|betrag|niveau/
const REAL_NAME = /(?<![a-z])(re|real(teil)?|réel(le)?)(?![a-z])/
const OTHER_QUANTITY = /phas|fase|[ck]oh[eäé]ren|delay|imped|thd|distort|^(no|nr|n|index)\.?$/
const HZ_PER_UNIT: Partial<Record<string, number>> = { khz: 1000, кгц: 1000, 'rad/s': 1 / (2 * Math.PI) }

/**
 * The curves of a table by its column names. Levels in dB come before complex values, those before linear
 * amplitudes, and those before columns with no unit. Unnamed columns are frequency, then level, as in an FRD file.
 */
export function curveColumns(names: readonly string[]): CurveColumns[] {
  if (names.length === 0) return [{ frequency: 0, hzPerUnit: 1, levels: [1], unit: 'unstated' }]
  const named = [...names.keys()].filter((index) => isFrequency(names[index]))
  const frequencies = named.length > 0 ? named : [0]
  const others = [...names.keys()].filter((index) => names[index] && !frequencies.includes(index))
  const where = (test: (name: string) => boolean): number[] => others.filter((index) => test(names[index]))
  const curve = (unit: CurveColumns['unit'], ...levels: number[]): CurveColumns => {
    const frequency = frequencies.findLast((index) => index < levels[0]) ?? frequencies[0]
    const hzPerUnit = HZ_PER_UNIT[unitIn(names[frequency])] ?? (names[frequency].includes('khz') ? 1000 : 1)
    return { frequency, hzPerUnit, levels, unit }
  }
  const [real, imaginary] = [where((name) => REAL_NAME.test(name)), where(isImaginary)]
  const isAmplitude = (name: string): boolean =>
    !OTHER_QUANTITY.test(name) && !REAL_NAME.test(name) && !isImaginary(name)
  const isBare = (name: string): boolean => isAmplitude(name) && !unitIn(name) && !hasForeignUnit(name)
  const scaleAt = (index: number): number => linearScale(names[index]) ?? 1
  const isComplex =
    real.length === imaginary.length &&
    real.every((index) => !unitIn(names[index]) || linearScale(names[index]))
  const curves = [
    where((name) => isDecibels(name) && !OTHER_QUANTITY.test(name)).map((index) => curve('dB', index)),
    isComplex ? real.map((index, n) => curve(scaleAt(index), index, imaginary[n])) : [],
    where((name) => isAmplitude(name) && !!linearScale(name)).map((index) => curve(scaleAt(index), index)),
    where((name) => isBare(name) && LEVEL_NAME.test(name)).map((index) => curve('unstated', index)),
    // Beside a column of ohms or degrees, one that is not named as a level is no level either.
    isBare(names[frequencies[0] + 1] ?? '') ? where(isBare).map((index) => curve('unstated', index)) : [],
  ].find((found) => found.length > 0)
  if (curves) return curves
  const found = others.map((index) => quoted(names[index])).join(', ') || 'none'
  throw new Refusal(`A curve needs a column of pascals, volts or levels in dB; found ${found}.`)
}
