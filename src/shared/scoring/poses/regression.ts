import { Matrix, solve } from 'ml-matrix'
import type { Offset } from '../../interpolation/pose-space'
import { sumOf } from '../../signal/statistics'

/** The x with the least |rows·x − wanted|² + Σ (damping·x)². */
export function dampedFit(rows: readonly Offset[], wanted: Offset, damping: Offset): number[] {
  const system = new Matrix([...rows, ...Matrix.diag([...damping]).to2DArray()])
  return solve(system, Matrix.columnVector([...wanted, ...damping.map(() => 0)])).to1DArray()
}

export function meanOf(offsets: readonly Offset[]): Offset {
  return offsets[0].map((_, axis) => sumOf(offsets.map((offset) => offset[axis])) / offsets.length)
}

export function centred(offsets: readonly Offset[]): Offset[] {
  const mean = meanOf(offsets)
  return offsets.map((offset) => offset.map((value, axis) => value - mean[axis]))
}

export const column = (offsets: readonly Offset[], axis: number): number[] =>
  offsets.map((offset) => offset[axis])

export const energyIn = (offsets: readonly Offset[]): number =>
  sumOf(offsets.flat().map((value) => value ** 2))
