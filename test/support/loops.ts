import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix'
import { pairPaths, pairPlant, PATH_NAMES, perPath } from '#shared/signal/pair'
import { lengthOf, type Plant } from '#shared/signal/paths'

/** One impulse in each path, as [delay, gain] in the order LL, LR, RL, RR. */
export function impulsePlant(impulses: number[][], sampleRateHz = 16000): Plant {
  const length = 1 + Math.max(...impulses.map(([delay]) => delay))
  return pairPlant(
    sampleRateHz,
    perPath((_, index) => new Float64Array(length).with(impulses[index][0], impulses[index][1])),
  )
}

/** A small head with four different paths, `shift` samples to one side. */
export const smallHead = (shift = 0, { delay = 3, gain = 1 } = {}) =>
  impulsePlant([
    [delay, gain],
    [delay + 4 + shift, 0.5 * gain],
    [delay + 5 - shift, 0.35 * gain],
    [delay + 1, 0.8 * gain],
  ])

/** The largest pole of the loop u = −Cy, from eigenvalues, with the plant as a shift register. */
export function loopRadius({ a, b, c, d }: Record<'a' | 'b' | 'c' | 'd', number[][]>, plant: Plant) {
  const past = 2 * Math.max(1, lengthOf(plant) - 1)
  const size = past + a.length
  const taps = (from: number, count: number) =>
    [0, 1].map((ear) =>
      Array.from(
        { length: count },
        (_, j) => pairPaths(plant)[PATH_NAMES[2 * (j % 2) + ear]][from + (j >> 1)] ?? 0,
      ),
    )
  const [direct, D] = [new Matrix(taps(0, 2)), new Matrix(d)]
  const heard = Matrix.zeros(2, size).setSubMatrix(taps(1, past), 0, 0)
  const u = inverse(D.mmul(direct).add(Matrix.eye(2))).mmul(
    Matrix.zeros(2, size).setSubMatrix(c, 0, past).sub(D.mmul(heard)),
  )
  const closed = Matrix.zeros(size, size).setSubMatrix(u, 0, 0)
  for (let i = 2; i < past; i++) closed.set(i, i - 2, 1)
  closed.setSubMatrix(
    Matrix.zeros(a.length, size)
      .setSubMatrix(a, 0, past)
      .sub(new Matrix(b).mmul(heard.add(direct.mmul(u)))),
    past,
    0,
  )
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(closed)
  return Math.max(...realEigenvalues.map((re, i) => Math.hypot(re, imaginaryEigenvalues[i])))
}
