// When the direct sound of each path arrives, as the head moves.
import { Matrix, solve } from 'ml-matrix'
import { SPEED_OF_SOUND_M_PER_S } from '../geometry'
import { excerpt } from '../signal/audio'
import { fft, ifft, nextPowerOfTwo } from '../signal/fft'
import { firstArrivalSample } from '../signal/gate'
import { type Plant, selectLoudspeakers } from '../signal/paths'
import { multiply } from '../signal/spectrum'
import { peakIndex, sumOf } from '../signal/statistics'
import { faded } from '../signal/windows'
import { conjugate } from '../signal/bin-algebra'
import { type Neighbour, weightedMean } from './neighbour-weights'
import { distanceM, dot, moved, type Offset } from './pose-space'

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

/** Where `valueAt` is highest from `first` to `last`, refined by a parabola through the neighbouring values. */
export function highestBetween(valueAt: (n: number) => number, first: number, last: number): number {
  let [best, peak] = [first, -Infinity]
  for (let n = first; n <= last; n++) {
    const value = valueAt(n)
    if (value > peak || (value === peak && 2 * n <= first + last)) [best, peak] = [n, value]
  }
  const [before, after] = [valueAt(best - 1), valueAt(best + 1)]
  const curvature = before - 2 * peak + after
  return curvature < 0 ? best + Math.max(-0.5, Math.min(0.5, (before - after) / (2 * curvature))) : best
}

/**
 * For each plant and path, in file order, how many samples later the direct sound comes than in the first plant. This
 * includes the difference of their time origins. Each plant is compared with the nearest one that is already known,
 * because responses grow less alike with distance.
 */
export function directDelays(plants: readonly Plant[], places: readonly Offset[]): Offset[] {
  const [nominal] = plants
  const { sampleRateHz } = nominal
  const onsets = nominal.paths.flatMap((ears, speaker) =>
    ears.map(() => firstArrivalSample(selectLoudspeakers(nominal, [speaker]))),
  )
  const delays: Offset[] = [onsets.map(() => 0)]
  for (const { known, next } of spanningTree(places)) {
    const reach =
      largestLagSamples(distanceM(places[known], places[next]), sampleRateHz) + ORIGIN_SLACK_S * sampleRateHz
    const common = commonLag(plants[known], plants[next])
    const [from, to] = [known, next].map((index) => plants[index].paths.flat())
    delays[next] = delays[known].map((delay, path) => {
      const start = Math.round(onsets[path] + delay - DIRECT_S.before * sampleRateHz)
      const length = Math.round((DIRECT_S.before + DIRECT_S.after) * sampleRateHz)
      const direct = excerpt(from[path], start, length)
      return delay + bestMatch(direct, to[path], start + common, Math.ceil(reach)) - start
    })
  }
  return delays
}

interface Link {
  readonly known: number
  readonly next: number
  readonly lengthM: number
}

/** The shortest links that join all places, in an order that starts from the first (Prim's algorithm). */
function* spanningTree(places: readonly Offset[]): Generator<Link> {
  const linkOf = (known: number, next: number): Link => ({
    known,
    next,
    lengthM: distanceM(places[known], places[next]),
  })
  let links = places.slice(1).map((_, index) => linkOf(0, index + 1))
  while (links.length > 0) {
    const shortest = links.reduce((best, link) => (link.lengthM < best.lengthM ? link : best))
    yield shortest
    links = links
      .filter((link) => link !== shortest)
      .map((link) => {
        const other = linkOf(shortest.next, link.next)
        return other.lengthM < link.lengthM ? other : link
      })
  }
}

/** The whole number of samples by which the paths of `later` best match those of `earlier` together. */
function commonLag(earlier: Plant, later: Plant): number {
  const length = Math.round((ORIGIN_S.before + ORIGIN_S.after) * earlier.sampleRateHz)
  const size = nextPowerOfTwo(2 * length)
  const [from, to] = [earlier, later].map((plant) => {
    const start = firstArrivalSample(plant) - Math.round(ORIGIN_S.before * plant.sampleRateHz)
    return { start, spectra: plant.paths.flat().map((samples) => fft(excerpt(samples, start, length), size)) }
  })
  const match = new Float64Array(size)
  from.spectra.forEach((spectrum, path) => {
    const correlation = ifft(multiply(to.spectra[path], conjugate(spectrum)))
    for (let n = 0; n < size; n++) match[n] += correlation[n] * correlation[n]
  })
  const peak = peakIndex(match)
  return to.start - from.start + (peak < size / 2 ? peak : peak - size)
}

/** Where in `samples`, within `reach` of `expected`, a stretch starts that has the shape of `direct`. */
function bestMatch(direct: Float64Array, samples: Float64Array, expected: number, reach: number): number {
  const window = faded(new Float64Array(direct.length).fill(1), 0, direct.length >> 1)
  const likeness = (start: number): number => {
    let [product, energy] = [0, Number.MIN_VALUE]
    for (let n = Math.max(0, -start); n < Math.min(direct.length, samples.length - start); n++) {
      product += window[n] * direct[n] * samples[start + n]
      energy += window[n] * samples[start + n] ** 2
    }
    return product / Math.sqrt(energy)
  }
  return highestBetween(likeness, expected - reach, expected + reach)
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
  const relative = delays.map((paths) => paths.map((delay) => delay - sumOf(paths) / paths.length))
  const termsAt = (place: Offset): number[] => {
    const linear = span.map((axis) => dot(axis, place))
    return [1, ...linear, ...linear.flatMap((a, n) => linear.slice(n).map((b) => a * b))]
  }
  const terms = places.map(termsAt)
  const damping = Matrix.eye(terms[0].length)
    .mul(CURVATURE_DAMPING_M2)
    .to2DArray()
    .slice(span.length + 1)
  const wanted = [...relative, ...damping.map(() => relative[0].map(() => 0))]
  const fit = solve(new Matrix([...terms, ...damping]), new Matrix(wanted), true)
    .transpose()
    .to2DArray()
  return (place, neighbours) => {
    const unexplained = moved(termsAt(place), -1, weightedMean(neighbours, terms))
    return weightedMean(neighbours, relative).map((delay, path) => delay + dot(fit[path], unexplained))
  }
}
