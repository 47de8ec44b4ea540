import type { GeneralisedPlant } from './generalised-plant'
import { inverseOfIdentityPlus, product, scaled, sum } from './matrix'
import { FOR_FEASIBILITY, FOR_GAINS, type Gains, riccatiSolver } from './riccati'
import type { StateSpace } from './state-space'

/** Bisection stops at a tenth of the margin that is then added to γ. */
const GAMMA_TOLERANCE = 5e-4

/**
 * The controller is made for a γ this much above the lowest. At the lowest itself X is unbounded, and the
 * controller has poles on the unit circle.
 */
export const GAMMA_MARGIN = 1.005

/**
 * The lowest value at which `holds`, to a relative `tolerance`, for a condition that then holds for all higher
 * ones. The steps away from `guess` start at `firstStep` and grow.
 */
export function lowestWhere(
  holds: (value: number) => boolean,
  guess: number,
  firstStep: number,
  tolerance: number,
): number {
  let [low, high] = [0, Infinity]
  for (let value = guess, step = firstStep; high > low * (1 + tolerance); step *= 3) {
    if (!(value > 1e-30 && value < 1e30)) throw new Error('The condition never changes')
    if (holds(value)) high = value
    else low = value
    value = low === 0 ? high / (1 + step) : high === Infinity ? low * (1 + step) : Math.sqrt(low * high)
  }
  return high
}

export interface Synthesis {
  readonly gamma: number
  readonly controller: StateSpace
}

/** Iterates on γ and returns the central controller. `onTrial` hears of each γ that is tried. */
export function synthesise(plant: GeneralisedPlant, onTrial?: (gamma: number) => void): Synthesis {
  const solve = riccatiSolver(plant)
  const feasible = (gamma: number): boolean => {
    onTrial?.(gamma)
    return solve(gamma, FOR_FEASIBILITY) !== null
  }
  for (let gamma = GAMMA_MARGIN * lowestWhere(feasible, 1, 0.01, GAMMA_TOLERANCE); ; gamma *= GAMMA_MARGIN) {
    const gains = solve(gamma, FOR_GAINS)
    if (gains) return { gamma, controller: centralController(plant, gains) }
  }
}

/**
 * The plant is stable and D₂₁ = −I, so a copy of it recovers w = c2·x + d22·u − y exactly. That takes the place
 * of the second Riccati equation, and the full-information gains act on the copy (Samejima et al., eq. 13).
 */
function centralController(
  { a, b1, b2, c2, d22 }: GeneralisedPlant,
  { onState, onDisturbance }: Gains,
): StateSpace {
  const direct = inverseOfIdentityPlus(product(onDisturbance, d22), -1)
  const c = product(direct, sum(onState, product(onDisturbance, c2)))
  const d = scaled(product(direct, onDisturbance), -1)
  const fromControl = sum(b2, product(b1, d22))
  return {
    a: sum(sum(a, product(b1, c2)), product(fromControl, c)),
    b: sum(product(fromControl, d), b1, -1),
    c,
    d,
  }
}
