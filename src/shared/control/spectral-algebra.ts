import { perPath } from '../signal/pair'
import { adjugateTimes, determinant, type PairSpectra } from '../signal/pair-spectra'
import { addedSpectra, conjugate, powerAt, scaled, sum } from '../signal/spectrum'

/** I + gain·M */
export function identityPlus(matrix: PairSpectra, gain = 1): PairSpectra {
  return weighted(matrix, gain, new Float64Array(matrix.LL.re.length).fill(1))
}

/** Adjugate over determinant, at every bin. */
export function inverse(matrix: PairSpectra): PairSpectra {
  const factor = determinant(matrix)
  for (let k = 0; k < factor.re.length; k++) {
    const power = powerAt(factor, k) + Number.MIN_VALUE
    factor.re[k] /= power
    factor.im[k] /= -power
  }
  return adjugateTimes(matrix, factor)
}

/** The conjugate transpose. */
export function adjoint({ LL, LR, RL, RR }: PairSpectra): PairSpectra {
  return { LL: conjugate(LL), LR: conjugate(RL), RL: conjugate(LR), RR: conjugate(RR) }
}

/** gains·M + offsets·I, with a real offset for each bin, and a real gain for each or for all. */
export function weighted(
  matrix: PairSpectra,
  gains: number | Float64Array,
  offsets?: Float64Array,
): PairSpectra {
  return perPath((name) => {
    const { re, im } = scaled(matrix[name], gains)
    return { re: offsets && (name === 'LL' || name === 'RR') ? sum(re, offsets) : re, im }
  })
}

/** a + gain·b */
export function plus(a: PairSpectra, b: PairSpectra, gain = 1): PairSpectra {
  return perPath((name) => addedSpectra([a[name], scaled(b[name], gain)]))
}
