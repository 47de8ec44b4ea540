import { Matrix, solve } from 'ml-matrix'
import { SAME_POSE_M } from '../geometry'
import { distanceM, dot, moved, type Offset } from './pose-space'

/** What it costs to draw on distant poses, beside missing the place. It moves the place by 0.1 % of a gap at most. */
const DISTANCE_COST = 0.002
/** This share of that cost prefers even weights, which settles ties such as the two diagonals of a square. */
const EVENNESS = 0.02
/** The search needs about two steps for each neighbour that it ends with. */
const MOST_STEPS = 100
/** This many places around one are enough to fit the delays' curvature. */
const SURROUNDING_PLACES = 12

export interface Neighbour {
  readonly index: number
  readonly weight: number
}

/**
 * The measured places around `place`, with positive weights that add up to 1 and whose weighted mean is `place`, or the
 * nearest point of their convex hull. Among such weights these have the least mean squared distance, which makes them
 * the barycentric coordinates of the Delaunay triangulation in any number of dimensions. The quadratic programme is
 * solved by Lawson and Hanson's active-set method.
 */
export function neighbourWeights(measured: readonly Offset[], place: Offset): Neighbour[] {
  const ways = measured.map((offset) => moved(offset, -1, place))
  const squares = ways.map((way) => dot(way, way))
  const nearest = squares.indexOf(Math.min(...squares))
  const evenness = EVENNESS * DISTANCE_COST * squares[nearest]
  const cost = (i: number, j: number): number =>
    dot(ways[i], ways[j]) + (DISTANCE_COST * (squares[i] + squares[j])) / 2 + (i === j ? evenness : 0)
  const rounding = 1e-12 * Math.max(...squares)

  let chosen: Neighbour[] = [{ index: nearest, weight: 1 }]
  for (let step = 0; step < MOST_STEPS; step++) {
    const slopes = ways.map((_, i) =>
      chosen.reduce((sum, { index, weight }) => sum + weight * cost(i, index), 0),
    )
    const best = slopes.indexOf(Math.min(...slopes))
    const isChosen = chosen.some(({ index }) => index === best)
    if (isChosen || slopes[best] >= slopes[chosen[0].index] - rounding) break
    chosen = bestAmong([...chosen, { index: best, weight: 0 }], cost)
  }
  return chosen
}

/** Moves the weights towards the least cost for these neighbours, and drops each neighbour whose weight reaches 0. */
function bestAmong(start: Neighbour[], cost: (i: number, j: number) => number): Neighbour[] {
  const rows = start.map((a) => [...start.map((b) => cost(a.index, b.index)), 1])
  const system = new Matrix([...rows, [...start.map(() => 1), 0]])
  const wanted = solve(system, Matrix.columnVector([...start.map(() => 0), 1])).to1DArray()
  const reaches = start.map(({ weight }, n) =>
    wanted[n] > 0 ? Infinity : weight / (weight - wanted[n]) || 0,
  )
  const reach = Math.min(1, ...reaches)
  const next = start
    .map(({ index, weight }, n) => ({ index, weight: weight + reach * (wanted[n] - weight) }))
    .filter((_, n) => reaches[n] > reach)
  return next.length < start.length ? bestAmong(next, cost) : next
}

/** The weighted mean of the neighbours' values. */
export function weightedMean(neighbours: readonly Neighbour[], values: readonly Offset[]): Offset {
  const zero = values[0].map(() => 0)
  return neighbours.reduce<Offset>((sum, { index, weight }) => moved(sum, weight, values[index]), zero)
}

/** The other places that surround one of them, and the nearest besides. Null if it lies outside their convex hull. */
export function surroundingPlaces(places: readonly Offset[], index: number): number[] | null {
  const place = places[index]
  const others = [...places.keys()]
    .filter((other) => other !== index)
    .sort((a, b) => distanceM(places[a], place) - distanceM(places[b], place))
  const candidates = others.map((other) => places[other])
  const neighbours = neighbourWeights(candidates, place)
  if (distanceM(weightedMean(neighbours, candidates), place) > SAME_POSE_M) return null
  return others.filter(
    (_, rank) => rank < SURROUNDING_PLACES || neighbours.some((each) => each.index === rank),
  )
}
