import { peakOf } from '../signal/audio'
import { gainToDb } from '../signal/decibels'
import { mapPaths, type PathSet } from '../signal/paths'
import type { FixedPoint, FixedPointRequest } from './target'

const largestInteger = (bits: number): number => 2 ** (bits - 1) - 1

export function largestTap(set: PathSet): number {
  return Math.max(...set.paths.flat().map(peakOf))
}

export function placePoint({ bits, fractionBits }: FixedPointRequest, peak: number): FixedPoint {
  const fitting = Math.floor(Math.log2(largestInteger(bits) / peak))
  return { bits, fractionBits: fractionBits ?? Math.max(0, Math.min(bits - 1, fitting)) }
}

/** The highest gain at which `peak` does not clip, rounded down to 0.01 dB so that it can be stated exactly. */
export function highestGainDb({ bits, fractionBits }: FixedPoint, peak: number): number {
  return Math.floor(100 * gainToDb(largestInteger(bits) / 2 ** fractionBits / peak)) / 100
}

export function toInteger(value: number, { fractionBits }: FixedPoint): number {
  return Math.round(value * 2 ** fractionBits)
}

/** The values that the integers stand for. */
export function quantised(set: PathSet, format: FixedPoint): PathSet {
  return mapPaths(set, (samples) =>
    samples.map((value) => toInteger(value, format) / 2 ** format.fractionBits),
  )
}
