import { averageOf } from '../signal/statistics'

interface Vertex {
  readonly point: readonly number[]
  readonly cost: number
}

/** The Nelder-Mead simplex search from `start`, for about `evaluations` calls of `costOf`. */
function simplexSearch(
  costOf: (point: readonly number[]) => number,
  start: readonly number[],
  firstStep: number,
  evaluations: number,
): Vertex {
  let left = evaluations
  const vertex = (point: readonly number[]): Vertex => {
    left--
    return { point, cost: costOf(point) }
  }
  const between = (from: readonly number[], to: readonly number[], share: number): Vertex =>
    vertex(from.map((value, i) => value + share * (to[i] - value)))
  let simplex = [start, ...start.map((value, i) => start.with(i, value + firstStep))].map(vertex)
  for (;;) {
    simplex.sort((a, b) => a.cost - b.cost)
    const [best, worst, others] = [simplex[0], simplex[start.length], simplex.slice(0, -1)]
    if (left <= 0) return best
    const centre = start.map((_, i) => averageOf(others.map(({ point }) => point[i])))
    let next = between(centre, worst.point, -1)
    if (next.cost < best.cost) {
      const further = between(centre, worst.point, -2)
      if (further.cost < next.cost) next = further
    } else if (next.cost >= others[others.length - 1].cost) {
      next = between(centre, worst.point, next.cost < worst.cost ? -0.5 : 0.5)
    }
    simplex =
      next.cost < worst.cost
        ? [...others, next]
        : [best, ...simplex.slice(1).map(({ point }) => between(best.point, point, 0.5))]
  }
}

/** A simplex in many dimensions soon collapses, so the search starts afresh from its best point with these steps. */
const ROUNDS = [2, 1, 1]

/** A low point of `costOf` near the origin, for variables in which 1 is a moderate step. */
export function minimise(
  costOf: (point: readonly number[]) => number,
  dimensions: number,
  evaluations: number,
): Vertex {
  let best: Vertex = { point: new Array<number>(dimensions).fill(0), cost: Infinity }
  for (const step of ROUNDS) best = simplexSearch(costOf, best.point, step, evaluations / ROUNDS.length)
  return best
}
