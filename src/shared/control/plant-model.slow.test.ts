import { Matrix, SingularValueDecomposition } from 'ml-matrix'
import { expect, test } from 'vitest'
import { smallHead } from '#test/loops'
import { asymmetricPaths, worstPathErrorDb, mapPair } from '#test/signals'
import { powerToDb } from '../signal/decibels'
import { pairPaths, pairPlant, PATH_NAMES, perPath } from '../signal/pair'
import { cropPaths, lengthOf, mapPaths, type Plant, scalePaths } from '../signal/paths'
import { identify, pathsEnergy } from './identification'
import { modelPlant, type PlantModel } from './plant-model'
import { feedbackSettings } from './settings'
import { impulseResponse } from './state-space'

const modelOf = (plant: Plant, settings = {}) => modelPlant(plant, feedbackSettings.parse(settings))
const responseOf = ({ system, level }: PlantModel) => scalePaths(impulseResponse(system, 48000), level)

function trueErrorDb(model: PlantModel, plant: Plant) {
  const missed = mapPair(cropPaths(responseOf(model), 0, 8192), (samples, name) =>
    samples.map((value, n) => value - (pairPaths(plant)[name][n] ?? 0)),
  )
  return powerToDb(pathsEnergy(missed) / pathsEnergy(plant))
}

test('the singular values are those of the block Hankel matrix', () => {
  const plant = asymmetricPaths({ length: 45, tail: 0.3 })
  const hankel = Matrix.zeros(88, 88)
  hankel.apply((i, j) =>
    hankel.set(i, j, pairPaths(plant)[PATH_NAMES[2 * (j % 2) + (i % 2)]][1 + (i >> 1) + (j >> 1)] ?? 0),
  )
  const { hankelSingularValues } = identify(plant, 1, 100)
  new SingularValueDecomposition(hankel).diagonal.forEach((value, i) =>
    expect(hankelSingularValues[i]).toBeCloseTo(value, 6),
  )
})

test('one resonance per loudspeaker takes four states', () => {
  const paths = perPath((_, index) =>
    new Float64Array(120).map((_, n) => 0.8 ** n * Math.cos((index < 2 ? 0.5 : 1.3) * n + index)),
  )
  const plant = pairPlant(48000, paths)
  const model = modelOf(plant, { modelErrorDb: -60 })
  expect(model.hankelOrder).toBe(4)
  expect(trueErrorDb(model, plant)).toBeLessThan(-60)
})

test('the order follows the error asked for, up to the cap, and the reported error is true', () => {
  const plant = asymmetricPaths({ length: 100, tail: 0.3 })
  const [coarse, fine, capped] = [{ modelErrorDb: -20 }, {}, { maxStates: 40 }].map((settings) =>
    modelOf(plant, settings),
  )
  for (const model of [coarse, fine, capped]) expect(model.errorDb).toBeCloseTo(trueErrorDb(model, plant), 1)
  expect(coarse.errorDb).toBeLessThan(-20)
  expect(fine.errorDb).toBeLessThan(-35)
  expect(coarse.system.a.rows).toBeLessThan(fine.system.a.rows)
  expect(capped.system.a.rows).toBe(40)
  expect(capped.errorDb).toBeGreaterThan(-35)
})

test('bulk delay is kept exactly, left to the uncertainty when too long, or removed on request', () => {
  // The order stops where the error asked for is met, so that error must lie below the one expected of the delay.
  const kept = modelPlant(smallHead(0, { delay: 100 }), { ...feedbackSettings.parse({}), modelErrorDb: -120 })
  expect(kept).toMatchObject({ delaySamples: 52, omittedDelaySamples: 0, removedDelaySamples: 0 })
  expect(worstPathErrorDb(responseOf(kept), smallHead(0, { delay: 100 }))).toBeLessThan(-100)
  const far = smallHead(0, { delay: 1000 })
  expect(modelOf(far)).toMatchObject({ delaySamples: 0, omittedDelaySamples: 952, removedDelaySamples: 0 })
  expect(modelOf(far, { bulkDelay: 'remove' })).toMatchObject({
    delaySamples: 0,
    omittedDelaySamples: 0,
    removedDelaySamples: 952,
  })
})

test('a reflection after the gate is left out of the model', () => {
  const direct = cropPaths(smallHead(), 0, 400)
  const room = mapPaths(direct, (samples) => samples.with(lengthOf(direct) - 50, 0.2))
  const model = modelOf(room, { gateMs: 3 })
  expect(model.gateMs).toBe(3)
  expect(worstPathErrorDb(responseOf(model), direct)).toBeLessThan(-100)
})
