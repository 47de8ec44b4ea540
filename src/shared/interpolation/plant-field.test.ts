import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { pose, posedPlant, posedTakes } from '#test/posed-plants'
import { noise } from '#test/signals'
import type { Pose } from '../geometry'
import { energyOf } from '../signal/audio'
import { fft } from '../signal/fft'
import { mapPaths, type Plant } from '../signal/paths'
import { delayed } from '../signal/spectrum'
import { neighbourWeights, weightedMean } from './neighbour-weights'
import { plantField, requireDistinctPoses } from './plant-field'
import { spanOf } from './pose-space'

/** The error over all paths in dB, after the one delay that suits them best. */
function errorDb(actual: Plant, expected: Plant) {
  const [found, wanted] = [actual, expected].map(({ paths }) => paths.flat().map((path) => fft(path, 1024)))
  const errorAt = (delay: number) => {
    let [error, power] = [0, 0]
    wanted.forEach((path, index) => {
      const { re, im } = delayed(path, delay)
      error +=
        energyOf(re.map((v, k) => v - found[index].re[k])) +
        energyOf(im.map((v, k) => v - found[index].im[k]))
      power += energyOf(re) + energyOf(im)
    })
    return 10 * Math.log10(error / power)
  }
  const peak = (plant: Plant) => plant.paths[0][0].indexOf(Math.max(...plant.paths[0][0]))
  let delay = peak(actual) - peak(expected)
  for (let step = 0.5; step > 1e-3; step /= 2)
    delay += errorAt(delay + step) < errorAt(delay - step) ? step : -step
  return errorAt(delay)
}

const line = (...ys: number[]) => ys.map((yM) => pose({ yM }))
const errorAt = (poses: Pose[], at: Pose, options = {}) =>
  errorDb(plantField(posedTakes(poses, options), poses).plantAt(at), posedPlant(at, options))

describe('the plant between measured poses', () => {
  it('is the measured one at a measured pose, whatever its time origin', () => {
    expect(errorAt(line(0, 0.075, -0.075), pose({ yM: -0.075 }), { walls: true })).toBeLessThan(-55)
  })

  it('follows the direct sound across 75 mm, for three loudspeakers', () => {
    expect(errorAt(line(0, 0.075, -0.075), pose({ yM: 0.03 }), { loudspeakers: 3 })).toBeLessThan(-45)
  })

  it('follows reflections that move against the direct sound', () => {
    expect(errorAt(line(0, 0.06, -0.06), pose({ yM: 0.03 }), { walls: true })).toBeLessThan(-26)
  })

  it('is found among scattered poses in x, y, z and yaw', () => {
    const [xs, ys, zs, yaws] = [1, 2, 3, 4].map((seed) => noise(14, seed))
    const poses = [...xs.keys()].map((n) =>
      pose({ xM: 0.04 * xs[n], yM: 0.05 * ys[n], zM: 0.02 * zs[n], yawDeg: 10 * yaws[n] }),
    )
    expect(errorAt(poses, pose({ xM: 0.005, yM: -0.01, yawDeg: 2 }))).toBeLessThan(-30)
  })

  it('takes the short way round between turns to either side of 180°', () => {
    const poses = [175, -175].map((yawDeg) => pose({ yawDeg }))
    expect(errorAt(poses, pose({ yawDeg: 180 }))).toBeLessThan(-35)
  })

  it('fades what the neighbours do not share, and doubts it', () => {
    const poses = line(0, 0.03)
    const plants = poses.map((each, index) =>
      mapPaths(posedPlant(each, { walls: true }), (samples, speaker, ear) => {
        const tail = noise(samples.length, 10 * index + 2 * speaker + ear + 1, 0.01)
        return samples.map((value, n) => (n < 150 ? value : tail[n]))
      }),
    )
    const field = plantField(plants, poses)
    const [measured, between] = [0, 0.015].map((yM) => field.plantAt(pose({ yM })))
    const tailEnergy = ({ paths }: Plant) =>
      energyOf(paths.flat().flatMap((samples) => [...samples.subarray(220)]))
    // A plain mean of two unrelated tails would keep half of the energy.
    expect(tailEnergy(between) / tailEnergy(measured)).toBeLessThan(0.42)
    expect(Math.max(...measured.doubt[0][0])).toBeLessThan(1e-12)
    expect(Math.min(...between.doubt[0][0])).toBeGreaterThan(1e-4)
  })

  it('refuses twins and a single pose', () => {
    expect(() => requireDistinctPoses(line(0, 0.03, 0.0301), ['a', 'b', 'c'])).toThrow(
      'b and c have the same pose',
    )
    expect(() => requireDistinctPoses(line(0))).toThrow('at least two head positions')
  })
})

describe('neighbours', () => {
  it('have positive weights that give any place inside their hull', () => {
    const point = fc.array(
      fc.integer({ min: -10, max: 10 }).map((cm) => cm / 100),
      { minLength: 4, maxLength: 4 },
    )
    const places = fc.uniqueArray(point, { minLength: 2, maxLength: 20, selector: String })
    const property = fc.property(places, fc.integer({ min: 0, max: 10 }), (measured, tenths) => {
      const place = measured[0].map((value, n) => value + (tenths / 10) * (measured[1][n] - value))
      const neighbours = neighbourWeights(measured, place)
      expect(Math.min(...neighbours.map(({ weight }) => weight))).toBeGreaterThan(0)
      expect(neighbours.reduce((sum, { weight }) => sum + weight, 0)).toBeCloseTo(1, 9)
      weightedMean(neighbours, measured).forEach((value, n) =>
        expect(Math.abs(value - place[n])).toBeLessThan(0.002),
      )
    })
    fc.assert(property, { seed: 1, numRuns: 200 })
  })

  it('are the four corners in the middle of a square, and the nearest side outside it', () => {
    const grid = [0, 1, 2].flatMap((x) => [0, 1].map((y) => [x / 10, y / 10]))
    const weightsAt = (place: number[]) =>
      Object.fromEntries(
        neighbourWeights(grid, place).map(({ index, weight }) => [index, Number(weight.toFixed(2))]),
      )
    expect(weightsAt([0.05, 0.05])).toEqual({ 0: 0.25, 1: 0.25, 2: 0.25, 3: 0.25 })
    expect(weightsAt([0.125, 0.3])).toEqual({ 3: 0.75, 5: 0.25 })
  })

  it('span one axis on a slanting line, and ignore a millimetre of misplacement', () => {
    const [axis, ...others] = spanOf([
      [0, 0, 0, 0],
      [0.03, 0.04, 0, 0],
      [0.06, 0.08, 0, 0],
    ])
    expect([axis.map((part) => Number(part.toFixed(6))), others]).toEqual([[0.6, 0.8, 0, 0], []])
    expect(
      spanOf([
        [0, 0, 0, 0],
        [0.001, 0.04, 0, 0],
        [0, -0.08, 0.001, 0],
      ]),
    ).toEqual([[0, 1, 0, 0]])
  })
})
