import { pairPaths, pairPlant, PATH_NAMES, perPath } from '../signal/pair'
import { lengthOf, type PathSet, type Plant } from '../signal/paths'
import {
  blocks,
  fromRows,
  inverseOfIdentityPlus,
  product,
  sparseRows,
  sum,
  timesFourColumns,
  zeros,
} from './matrix'
import type { StateSpace } from './state-space'

/**
 * What the ears hear of an impulse at each input, with the loop u = C(r − y) run one sample at a time and the plant
 * as a convolution sum. It shares no step with the frequency response that it is compared with.
 */
export function simulateLoop({ a, b, c, d }: StateSpace, plant: Plant, samples: number): PathSet {
  const states = a.rows
  const advance = sparseRows(blocks([[a, b]]))
  const output = sparseRows(c)
  const { LL, LR, RL, RR } = pairPaths(plant)
  const direct = fromRows([
    [LL[0], RL[0]],
    [LR[0], RR[0]],
  ])
  // Controller and plant may both answer within the sample, so e = r − y is an equation.
  const resolve = inverseOfIdentityPlus(product(direct, d))
  const drive = perPath(() => new Float64Array(samples))
  const ears = perPath(() => new Float64Array(samples))
  // Rows are x and then e. The first two of the four columns belong to the two inputs.
  let [state, next] = [new Float64Array(4 * (states + 2)), new Float64Array(4 * (states + 2))]
  for (let n = 0; n < samples; n++) {
    const [reference, earlier, fromState] = [zeros(2, 4), zeros(2, 4), zeros(2, 4)]
    if (n === 0) reference.data[0] = reference.data[5] = 1
    PATH_NAMES.forEach((_, index) => {
      const [input, ear] = [index >> 1, index & 1]
      for (const speaker of [0, 1]) {
        const taps = plant.paths[speaker][ear]
        const past = drive[PATH_NAMES[2 * input + speaker]]
        let total = 0
        for (let k = Math.min(n, lengthOf(plant) - 1); k > 0; k--) total += taps[k] * past[n - k]
        earlier.data[4 * ear + input] += total
      }
    })
    timesFourColumns(output, state, fromState.data)
    const error = product(resolve, sum(sum(reference, earlier, -1), product(direct, fromState), -1))
    const u = sum(fromState, product(d, error))
    const y = sum(earlier, product(direct, u))
    PATH_NAMES.forEach((name, index) => {
      drive[name][n] = u.data[4 * (index & 1) + (index >> 1)]
      ears[name][n] = y.data[4 * (index & 1) + (index >> 1)]
    })
    state.set(error.data, 4 * states)
    timesFourColumns(advance, state, next)
    ;[state, next] = [next, state]
  }
  return pairPlant(plant.sampleRateHz, ears)
}
