import { addOuter, gramOf } from '#shared/design/algebra/gram'
import { pathsToEar, perSide } from '#shared/design/algebra/loudspeaker-vectors'
import { thirdOctavesOf } from '#shared/evaluation/effective-separation'
import { defaultBand } from '#shared/evaluation/indices'
import { powerToDb } from '#shared/signal/decibels'
import { type PathSpectra, spectraOf } from '#shared/signal/path-spectra'
import type { Plant } from '#shared/signal/paths'
import { binsIn } from '#shared/signal/spectrum'
import { sumOf } from '#shared/signal/statistics'

const SIZE = 4096

/**
 * The most effective separation that one filter set can give a loudspeaker pair on two known plants together, with any
 * length and boost. Within a third octave, the level at the ears may stray from flat by `rippleDb` either way.
 */
export function ceilingDb(plants: readonly [Plant, Plant], rippleDb: number): number {
  const [{ sampleRateHz }] = plants
  const spectra = plants.map((plant) => spectraOf(plant, SIZE))
  const ratios = perSide((side) => leastLeakage(spectra, side)).flatMap((leakage) =>
    thirdOctavesOf(defaultBand(sampleRateHz)).map((third) => {
      const { first, last } = binsIn(third, SIZE, sampleRateHz)
      return leastMean(leakage.slice(first, last + 1), 10 ** (rippleDb / 5))
    }),
  )
  return -powerToDb(sumOf(ratios) / ratios.length)
}

/** At each bin, the least ratio cᴴVc / cᴴUc of leaked to wanted power, which is the smaller root of det(V − λU) = 0. */
function leastLeakage([one, other]: readonly PathSpectra[], side: number): Float64Array {
  const [wanted, leaked] = [side, 1 - side].map((ear) => {
    const { diagonal, below } = addOuter(gramOf(pathsToEar(one, ear)), pathsToEar(other, ear))
    return (k: number) => [diagonal[0][k], diagonal[1][k], below[1][0].re[k], below[1][0].im[k]]
  })
  const mixedDeterminant = (a: number[], b: number[]): number =>
    (a[0] * b[1] + a[1] * b[0]) / 2 - a[2] * b[2] - a[3] * b[3]
  return Float64Array.from({ length: SIZE / 2 + 1 }, (_, k) => {
    const [u, v] = [wanted(k), leaked(k)]
    const [uu, uv, vv] = [mixedDeterminant(u, u), mixedDeterminant(u, v), mixedDeterminant(v, v)]
    return vv / (uv + Math.sqrt(Math.max(0, uv * uv - uu * vv)))
  })
}

/** The least mean with weights from 1 to `most`. It gives the most weight to all values below some threshold. */
function leastMean(values: Float64Array, most: number): number {
  let [total, weights] = [sumOf(values), values.length]
  for (const value of values.toSorted()) {
    if (value >= total / weights) break
    total += (most - 1) * value
    weights += most - 1
  }
  return total / weights
}
