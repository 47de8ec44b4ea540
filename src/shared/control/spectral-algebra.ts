import type { Spectrum } from '../signal/fft'
import { perPath } from '../signal/pair'
import { adjugateTimes, determinant, type PairSpectra } from '../signal/pair-spectra'
import { conjugate, powerAt } from '../signal/spectrum'

/** I + gain·M */
export function identityPlus(matrix: PairSpectra, gain = 1): PairSpectra {
  return perPath((name) => affine(matrix[name], gain, Number(name === 'LL' || name === 'RR')))
}

function affine(spectrum: Spectrum, gain: number, offset: number): Spectrum {
  const [re, im] = [spectrum.re.slice(), spectrum.im.slice()]
  for (let k = 0; k < re.length; k++) {
    re[k] = gain * re[k] + offset
    im[k] *= gain
  }
  return { re, im }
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

/** gains·M + offsets·I, with a real gain and offset for each bin. */
export function weighted(matrix: PairSpectra, gains: Float64Array, offsets?: Float64Array): PairSpectra {
  return perPath((name) => {
    const [re, im] = [matrix[name].re.slice(), matrix[name].im.slice()]
    const diagonal = offsets && (name === 'LL' || name === 'RR')
    for (let k = 0; k < re.length; k++) {
      re[k] = gains[k] * re[k] + (diagonal ? offsets[k] : 0)
      im[k] *= gains[k]
    }
    return { re, im }
  })
}

/** a + gain·b */
export function plus(a: PairSpectra, b: PairSpectra, gain = 1): PairSpectra {
  return perPath((name) => {
    const [re, im] = [a[name].re.slice(), a[name].im.slice()]
    for (let k = 0; k < re.length; k++) {
      re[k] += gain * b[name].re[k]
      im[k] += gain * b[name].im[k]
    }
    return { re, im }
  })
}
