// The level at the ears, worked out from the taps alone.
import { fft } from '#shared/signal/fft'
import type { FilterSet, Plant } from '#shared/signal/paths'
import { mean } from './lateral'

const SIZE = 2 ** 16
export const OCTAVES_HZ = [125, 250, 500, 1000, 2000, 4000, 8000]
export const THIRDS_HZ = Array.from({ length: 27 }, (_, band) => 1000 * 2 ** ((band - 14) / 3))

/** Filters that feed each loudspeaker these shares of the left and the right input. */
export const feeding = (shares: number[][], sampleRateHz: number): FilterSet => ({
  kind: 'filters',
  sampleRateHz,
  paths: [0, 1].map((side) => shares.map((own) => Float64Array.of(own[side]))),
})

export const SHARES = { left: [1, 0], right: [0, 1], both: [0.5, 0.5], neither: [0, 0] }

/** Answers with the power of one ear at each bin, for one signal that reaches the inputs with these gains. */
export function listener(filters: FilterSet, plant: Plant) {
  const [C, H] = [filters, plant].map(({ paths }) => paths.map((row) => row.map((path) => fft(path, SIZE))))
  return (ear: number, gains: number[]) => {
    const power = new Float64Array(SIZE / 2)
    for (let k = 0; k < power.length; k++) {
      let [re, im] = [0, 0]
      for (let speaker = 0; speaker < H.length; speaker++) {
        const h = H[speaker][ear]
        const x = gains[0] * C[0][speaker].re[k] + gains[1] * C[1][speaker].re[k]
        const y = gains[0] * C[0][speaker].im[k] + gains[1] * C[1][speaker].im[k]
        re += h.re[k] * x - h.im[k] * y
        im += h.re[k] * y + h.im[k] * x
      }
      power[k] = re * re + im * im
    }
    return power
  }
}

export function bandLevelsDb(
  powers: Float64Array[],
  centresHz: number[],
  octaves: number,
  sampleRateHz: number,
) {
  return centresHz.map((hz) => {
    const [from, to] = [-1, 1].map((end) =>
      Math.round((hz * 2 ** ((end * octaves) / 2) * SIZE) / sampleRateHz),
    )
    return 10 * Math.log10(mean(powers.map((power) => mean([...power.subarray(from, to)]))))
  })
}

/** Half-correlated inputs are three parts of their sum and one of their difference. */
export function musicLevelsDb(filters: FilterSet, plant: Plant, centresHz = OCTAVES_HZ, octaves = 1) {
  const hear = listener(filters, plant)
  const parts = [0, 1].flatMap((ear) => [hear(ear, [3 ** 0.5, 3 ** 0.5]), hear(ear, [1, -1])])
  return bandLevelsDb(parts, centresHz, octaves, plant.sampleRateHz)
}

/** The largest difference between two lists of levels, once their mean difference is taken out. */
export function shapeErrorDb(levels: number[], wanted: number[]) {
  const differences = levels.map((db, n) => db - wanted[n])
  return Math.max(...differences.map((db) => Math.abs(db - mean(differences))))
}
