import { Matrix, solve } from 'ml-matrix'
import { energyOf } from '../signal/audio'
import type { Offset } from './pose-space'
import { averageOf } from '../signal/statistics'

/** For each column of `wanted`, the x with the least |rows·x − column|² + Σ (damping·x)². */
export function dampedFits(rows: readonly Offset[], wanted: readonly Offset[], damping: Offset): number[][] {
  const system = new Matrix([...rows, ...Matrix.diag([...damping]).to2DArray()])
  const columns = new Matrix([...wanted, ...damping.map(() => wanted[0].map(() => 0))])
  // The slower decomposition into singular values is needed only where an undamped unknown may be undetermined.
  return solve(system, columns, damping.includes(0)).transpose().to2DArray()
}

export function dampedFit(rows: readonly Offset[], wanted: Offset, damping: Offset): number[] {
  const asColumn = wanted.map((value) => [value])
  return dampedFits(rows, asColumn, damping)[0]
}

export function meanOf(offsets: readonly Offset[]): Offset {
  return offsets[0].map((_, axis) => averageOf(column(offsets, axis)))
}

export function centred(offsets: readonly Offset[]): Offset[] {
  const mean = meanOf(offsets)
  return offsets.map((offset) => offset.map((value, axis) => value - mean[axis]))
}

export const column = (offsets: readonly Offset[], axis: number): number[] =>
  offsets.map((offset) => offset[axis])

export const energyIn = (offsets: readonly Offset[]): number => energyOf(offsets.flat())
