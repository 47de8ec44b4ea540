import { fftSizeOf } from '../../signal/fft'
import { smoothOverOctaves } from '../../signal/octave-smoothing'
import { binFrequencies, multiply, powerAt } from '../../signal/spectrum'
import { conjugate, scaled, times } from '../algebra/bin-algebra'
import { addGram, addOuter, applied, emptyGram, type Gram, inverted, withRegularisation } from '../algebra/gram'
import { heard, heardPower, matched, type Pair, pathsToEar, perSide } from '../algebra/pairs'
import type { WeightedPosition } from '../plants/weighted-positions'

/** Running to convergence would fit the measured positions at the cost of those between them. */
const REWEIGHTINGS = 3
/** Separation beyond 30 dB earns nothing, or one perfect null would outweigh everything else. */
const LEAK_FLOOR = 1e-3
/** Separation is judged in third octaves, so that neighbouring bins do not serve different positions. */
const BAND_OCTAVES = 1 / 3
/** Regularising the cross-feed narrows the sweet spot in the bass, so it gets only this share of the equaliser's β. */
const CROSS_FEED_REGULARISATION = 0.1
/** Far below any power that matters: the plants have unit level. */
const SILENCE = 1e-9

export interface InputDesign {
  /** The input's two filters for a regularisation β(f). */
  readonly filtersAt: (regularisation: Float64Array) => Pair
  /** cᴴ·leak·c is the crosstalk power of filters c, averaged over the positions as the design weighs them. */
  readonly leak: Gram
}

/**
 * Maximises Σ weight·log(wanted power / (leaked power + floor)) over the positions: the mean separation in dB.
 * At its optimum c ∝ (Σ aᵢ·vᵢᴴvᵢ)⁻¹ Σ bᵢ·uᵢᴴuᵢ·c, where u and v are the paths to the near and the far ear, and a and
 * b are the weights over the leaked and the wanted power. That is iterated, starting from least squares. Only
 * powers enter, so a position's own delay costs nothing. The nominal position always keeps its head shadowing.
 */
export function designInput(positions: readonly WeightedPosition[], side: number): InputDesign {
  const nominal = pathsToEar(positions[0].plant, side)
  const size = fftSizeOf(nominal[0])
  const floor = new Float64Array(size / 2 + 1).fill(LEAK_FLOOR)
  let leak = emptyGram(size)
  for (const { plant, weight } of positions) addOuter(leak, pathsToEar(plant, 1 - side), weight)
  let pull = matched(nominal)
  const directionAt = (regularisation: Float64Array): Pair => unit(applied(inverted(withRegularisation(leak, regularisation)), pull))
  for (let step = 0; step < REWEIGHTINGS; step++)
    ({ leak, pull } = reweighted(positions, side, directionAt(floor)))
  const far = pathsToEar(positions[0].plant, 1 - side)
  addOuter(leak, far, shadowingWeight(nominal, far, side, inverted(withRegularisation(leak, floor)), pull))

  const spread = levelSpread(positions, side, directionAt(floor))
  return {
    leak,
    filtersAt(regularisation) {
      // Linear phase at the nominal position, and a flat level midway between it and the mean of all.
      const direction = directionAt(times(regularisation, CROSS_FEED_REGULARISATION))
      const ear = heard(nominal, direction)
      const gains = new Float64Array(regularisation.length)
      for (let k = 0; k < gains.length; k++) {
        const power = powerAt(ear, k)
        gains[k] = 1 / Math.sqrt((power + regularisation[k]) * (power * spread[k] + regularisation[k]))
      }
      const equaliser = scaled(conjugate(ear), gains)
      return perSide((speaker) => multiply(direction[speaker], equaliser))
    },
  }
}

function reweighted(positions: readonly WeightedPosition[], side: number, filters: Pair): { leak: Gram; pull: Pair } {
  const size = fftSizeOf(filters[0])
  const [leak, wanted] = perSide(() => emptyGram(size))
  const [a, b, total, power] = [0, 1, 2, 3].map(() => new Float64Array(size / 2 + 1))
  const bins = binFrequencies(size, size)
  for (const { plant, weight } of positions) {
    const paths = [pathsToEar(plant, side), pathsToEar(plant, 1 - side)]
    const [near, far] = paths.map((pair) =>
      smoothOverOctaves(bins, heardPower(pair, filters, power), BAND_OCTAVES, 'values'),
    )
    for (let k = 0; k < total.length; k++) {
      a[k] = weight / (far[k] + LEAK_FLOOR * near[k] + SILENCE)
      b[k] = weight / (near[k] + SILENCE)
      total[k] += a[k]
    }
    addOuter(wanted, paths[0], b)
    addOuter(leak, paths[1], a)
  }
  const shares = total.map((value) => 1 / value)
  return { leak: addGram(emptyGram(size), leak, shares), pull: applied(wanted, filters) }
}

/**
 * Where the outer positions need the opposite of what the centre needs, the best mean would leave the centre with less
 * separation than no filters give. This is the least further weight λ on its leak that prevents that. By Sherman and
 * Morrison, λ adds r·c₀ to the filters c = A⁻¹·pull, where c₀ is the part of c that does not leak and r = λ·vA⁻¹vᴴ. The
 * leak stays and the wanted sound grows, so r solves |uc + r·uc₀|² = |vc|² · the natural ratio.
 */
function shadowingWeight(near: Pair, far: Pair, side: number, inverse: Gram, pull: Pair): Float64Array {
  const filters = unit(applied(inverse, pull))
  const leaky = applied(inverse, matched(far))
  const reach = heard(far, leaky).re
  const [wanted, leaked] = [heard(near, filters), heard(far, filters)]
  const wantedOfLeaky = multiply(heard(near, leaky), leaked)
  const weights = new Float64Array(reach.length)
  for (let k = 0; k < weights.length; k++) {
    const direct = powerAt(near[side], k)
    const natural = direct / (powerAt(far[side], k) + LEAK_FLOOR * direct + SILENCE)
    const shortfall = natural * powerAt(leaked, k) - powerAt(wanted, k)
    if (shortfall <= 0) continue
    const re = wanted.re[k] - wantedOfLeaky.re[k] / reach[k]
    const im = wanted.im[k] - wantedOfLeaky.im[k] / reach[k]
    const [along, power] = [wanted.re[k] * re + wanted.im[k] * im, re * re + im * im + SILENCE]
    weights[k] = (Math.sqrt(along * along + power * shortfall) - along) / (power * reach[k])
  }
  return weights
}

/** The square root of the wanted power's mean over the positions, relative to the nominal position's. */
function levelSpread(positions: readonly WeightedPosition[], side: number, filters: Pair): Float64Array {
  const powers = positions.map(({ plant }) => heardPower(pathsToEar(plant, side), filters))
  const mean = new Float64Array(powers[0].length)
  positions.forEach(({ weight }, index) => {
    for (let k = 0; k < mean.length; k++) mean[k] += weight * powers[index][k]
  })
  return mean.map((power, k) => Math.sqrt((power + SILENCE) / (powers[0][k] + SILENCE)))
}

function unit([left, right]: Pair): Pair {
  const gains = new Float64Array(left.re.length)
  for (let k = 0; k < gains.length; k++) {
    gains[k] = 1 / Math.sqrt(powerAt(left, k) + powerAt(right, k) + Number.MIN_VALUE)
  }
  return [scaled(left, gains), scaled(right, gains)]
}
