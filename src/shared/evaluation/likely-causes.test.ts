import { expect, test } from 'vitest'
import { loadKemar } from '#main/kemar'
import { noise } from '#test/signals'
import { designFilters } from '../design/methods'
import { NOMINAL_POSE } from '../geometry'
import { peakOf } from '../signal/audio'
import { convolvePaths } from '../signal/convolution'
import { cropPaths, lengthOf, mapPaths, scalePaths } from '../signal/paths'
import { simulatePlant } from '../simulation/plant'
import { sceneOfPairs } from '../simulation/scenes'
import { headDisplacement } from './head-displacement'
import { likelyCauses } from './likely-causes'
import { plantBehind } from './plant-behind'

const head = await loadKemar()

function rigOf(environment, ...pairs) {
  const scene = sceneOfPairs(environment, ...pairs)
  const plantWith = ({ temperatureC = 20, forwardM = [], ...offset }) => {
    const loudspeakers = scene.loudspeakers.map((each, row) => ({
      ...each,
      place: { ...each.place, xM: each.place.xM + (forwardM[row] ?? 0) },
    }))
    return simulatePlant(
      head,
      { ...scene, loudspeakers, temperatureC },
      { ...NOMINAL_POSE, ...offset },
      48000,
    )
  }
  const plant = plantWith({})
  const { filters, band } = designFilters({
    method: 'regularised',
    plants: [plant],
    settings: { taps: 1024 },
  })
  const places = scene.loudspeakers.map(({ place }) => place)
  function causesOn(actual, { noiseShare = 0, seed = 0 } = {}) {
    // A take has a gain and a time origin of its own.
    const heard = scalePaths(convolvePaths(actual, filters), 0.3)
    const noiseRms = noiseShare * peakOf(heard.paths[0][0])
    const through = mapPaths(cropPaths(heard, -37, lengthOf(heard)), (samples, from, to) => {
      const added = noise(samples.length, 4 * seed + 2 * from + to + 1, noiseRms)
      return samples.map((value, n) => value + added[n])
    })
    return likelyCauses({ filters, band, through, positions: [{ pose: NOMINAL_POSE, plant }], places })
  }
  return { plant, plantWith, filters, places, causesOn }
}

const pair = rigOf('free-field', 'dashboard')
const four = rigOf('free-field', 'dashboard', 'headrest')
const near = (value: number, within: number) => expect.toSatisfy((found) => Math.abs(found - value) < within)

test('a fault in the wiring is traced to its loudspeakers', () => {
  const { plant, causesOn } = four
  const [a, b, c, d] = plant.paths
  expect(causesOn({ ...plant, paths: [a, b, d, c] })).toEqual([
    { kind: 'loudspeakers-swapped', loudspeakers: [2, 3] },
  ])
  const changed = (gain: number) =>
    mapPaths(plant, (samples, from) => samples.map((value) => (from === 2 ? gain * value : value)))
  expect(causesOn(changed(-1))).toEqual([{ kind: 'reversed', loudspeaker: 2 }])
  expect(causesOn(changed(0))).toEqual([{ kind: 'silent', loudspeaker: 2 }])
})

test('swapped ears and a moved head are both found', () => {
  const moved = pair.plantWith({ yM: -0.02 })
  expect(pair.causesOn({ ...moved, paths: moved.paths.map((ears) => ears.toReversed()) })).toEqual([
    { kind: 'ears-swapped' },
    { kind: 'head', movement: { xM: null, yM: near(-0.02, 0.003), yawDeg: near(0, 1) }, orLoudspeaker: true },
  ])
})

test('among four, a moved loudspeaker is named, and neither one nor two are taken for the head or for silence', () => {
  const { places, plantWith, causesOn } = four
  const { xM, yM, zM } = places[1]
  const fartherM = Math.hypot(xM + 0.05, yM, zM) - Math.hypot(xM, yM, zM)
  expect(causesOn(plantWith({ forwardM: [0, 0.05] }))).toMatchObject([
    { kind: 'loudspeaker', movement: { loudspeaker: 1, fartherM: near(fartherM, 0.003) } },
  ])
  expect(causesOn(plantWith({ forwardM: [0.05, -0.03] }))).toMatchObject([{ kind: 'loudspeaker' }])
  expect(causesOn(plantWith({ yM: 0.02 }))).toMatchObject([{ kind: 'head', orLoudspeaker: false }])
})

test('in a cabin, two loudspeakers that moved apart are not taken for the head', () => {
  const { plantWith, causesOn } = rigOf('car', 'dashboard', 'headrest')
  expect(causesOn(plantWith({ forwardM: [0.05, -0.03] }))).toEqual([{ kind: 'loudspeaker', movement: null }])
})

test('of a pair, a moved loudspeaker cannot be told from the head, unless no head could move so far', () => {
  const { plantWith, causesOn } = pair
  expect(causesOn(plantWith({ forwardM: [0.03] }))).toMatchObject([{ kind: 'head', orLoudspeaker: true }])
  expect(causesOn(plantWith({ forwardM: [0.35] }))).toMatchObject([{ kind: 'loudspeaker' }])
})

test('the air is found to be as much warmer as the simulator made it', () => {
  expect(four.causesOn(four.plantWith({ temperatureC: 27 }))).toEqual([
    { kind: 'air', warmerC: near(7, 0.5) },
  ])
})

test('neither an unchanged plant nor noise is given a cause', () => {
  const { plant, causesOn } = pair
  expect(causesOn(plant)).toEqual([])
  const noisy = mapPaths(plant, (samples, from, to) => {
    const added = noise(samples.length, 2 * from + to + 1, 0.002)
    return samples.map((value, n) => value + added[n])
  })
  expect(causesOn(noisy)).toEqual([])
})

test('in a cabin, noise that shifts the direct sound is no movement, and 5 mm is one', () => {
  const { plant, plantWith, causesOn } = rigOf('car', 'ceiling')
  for (const seed of [1, 2, 3, 4, 5, 6]) expect(causesOn(plant, { noiseShare: 0.015, seed })).toEqual([])
  expect(causesOn(plantWith({ yM: 0.005 }), { noiseShare: 0.001 })).toMatchObject([
    { kind: 'head', movement: { yM: near(0.005, 0.002) } },
  ])
})

test('the plant behind a pair’s filters shows where the head is', () => {
  const { plant, plantWith, filters, places } = pair
  const behind = plantBehind(convolvePaths(plantWith({ yM: 0.012 }), filters), filters)
  expect(headDisplacement(plant, behind, { places, pose: NOMINAL_POSE }).yM).toEqual(near(0.012, 0.002))
})
