// When the direct sound of each path arrives, as the head moves.
import { SPEED_OF_SOUND_M_PER_S } from '../geometry'
import { excerpt } from '../signal/audio'
import { firstArrivalSample } from '../signal/gate'
import { lagBetween, lagOfPart } from '../signal/lag'
import { onsetOf } from '../signal/onset'
import type { Plant } from '../signal/paths'
import { averageOf, leastBy, peakIndex } from '../signal/statistics'
import { faded } from '../signal/windows'
import { type Neighbour, weightedMean } from './neighbour-weights'
import { distanceM, dot, moved, type Offset } from './pose-space'
import { dampedFits } from './regression'

/** The direct sound at both ears lies within this time before and after a loudspeaker's first arrival. */
const DIRECT_S = { before: 0.0005, after: 0.0025 }
/** Two takes' time origins are compared on this much sound before and after their first arrivals. */
const ORIGIN_S = { before: 0.005, after: 0.02 }
/** Their common delay is known to within this, beyond what the movement explains. */
const ORIGIN_SLACK_S = 0.0001
/** The ratio of an error of placement (0.3 mm) to the curvature of a near loudspeaker's wavefront (2 per metre). */
const CURVATURE_DAMPING_M2 = 1.5e-4

/** The largest lag between two arrivals that a movement of `movedM` can cause, each of them changing by the whole way. */
export function largestLagSamples(movedM: number, sampleRateHz: number): number {
  return (2 * movedM * sampleRateHz) / SPEED_OF_SOUND_M_PER_S
}

/**
 * For each plant and path, in file order, how many samples later the direct sound comes than in the first plant. This
 * includes the difference of their time origins. Each plant is compared with the nearest one that is already known,
 * because responses grow less alike with distance.
 */
export function directDelays(plants: readonly Plant[], places: readonly Offset[]): Offset[] {
  const [nominal] = plants
  const { sampleRateHz } = nominal
  const onsets = nominal.paths.flatMap((ears) => ears.map(() => onsetOf(ears)))
  const length = Math.round((DIRECT_S.before + DIRECT_S.after) * sampleRateHz)
  // Both takes are windowed, so their product fades by a half Hann window.
  const window = faded(new Float64Array(length).fill(1), 0, length >> 1).map(Math.sqrt)
  const delays: Offset[] = [onsets.map(() => 0)]
  for (const { known, next } of spanningTree(places)) {
    const reach =
      largestLagSamples(distanceM(places[known], places[next]), sampleRateHz) + ORIGIN_SLACK_S * sampleRateHz
    const search = { expected: commonLag(plants[known], plants[next]), reach: Math.ceil(reach) }
    const [from, to] = [known, next].map((index) => plants[index].paths.flat())
    delays[next] = delays[known].map((delay, path) => {
      const start = Math.round(onsets[path] + delay - DIRECT_S.before * sampleRateHz)
      return delay + lagOfPart(to[path], from[path], { start, window }, search)
    })
  }
  return delays
}

/** The shortest links that join all places, in an order that starts from the first (Prim's algorithm). */
function* spanningTree(places: readonly Offset[]): Generator<{ known: number; next: number }> {
  const gapM = (from: number, to: number): number => distanceM(places[from], places[to])
  const links = new Set(places.slice(1).map((_, index) => ({ known: 0, next: index + 1 })))
  while (links.size > 0) {
    const shortest = leastBy([...links], ({ known, next }) => gapM(known, next))
    yield shortest
    links.delete(shortest)
    for (const link of links) {
      if (gapM(shortest.next, link.next) < gapM(link.known, link.next)) link.known = shortest.next
    }
  }
}

/** The whole number of samples by which `later` lags `earlier`, on the path that matches most strongly. */
function commonLag(earlier: Plant, later: Plant): number {
  const length = Math.round((ORIGIN_S.before + ORIGIN_S.after) * earlier.sampleRateHz)
  const [from, to] = [earlier, later].map((plant) => {
    const start = firstArrivalSample(plant) - Math.round(ORIGIN_S.before * plant.sampleRateHz)
    return { start, paths: plant.paths.flat().map((samples) => excerpt(samples, start, length)) }
  })
  const lags = from.paths.map((samples, path) => lagBetween([to.paths[path]], [samples]))
  return to.start - from.start + Math.round(lags[peakIndex(lags.map(({ height }) => height))].lagSamples)
}

/**
 * Returns the paths' delays at any place. Takes share no time origin, so what is common to all paths is removed. A
 * quadratic fit over all places follows the wavefronts' curvature and reaches a little beyond the measured places; what
 * it leaves at the neighbours is mixed linearly, so that a measured place gets just its own delays.
 */
export function delayModel(
  delays: readonly Offset[],
  places: readonly Offset[],
  span: readonly Offset[],
): (place: Offset, neighbours: readonly Neighbour[]) => Offset {
  const relative = delays.map((paths) => paths.map((delay) => delay - averageOf(paths)))
  const termsAt = (place: Offset): number[] => {
    const linear = span.map((axis) => dot(axis, place))
    return [1, ...linear, ...linear.flatMap((a, n) => linear.slice(n).map((b) => a * b))]
  }
  const terms = places.map(termsAt)
  const damping = terms[0].map((_, term) => (term > span.length ? CURVATURE_DAMPING_M2 : 0))
  const fit = dampedFits(terms, relative, damping)
  return (place, neighbours) => {
    const unexplained = moved(termsAt(place), -1, weightedMean(neighbours, terms))
    return weightedMean(neighbours, relative).map((delay, path) => delay + dot(fit[path], unexplained))
  }
}
