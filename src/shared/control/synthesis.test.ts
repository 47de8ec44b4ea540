import { expect, test } from 'vitest'
import { smallHead } from '#test/loops'
import { worstPathErrorDb } from '#test/signals'
import problems from '../../../test/fixtures/feedback/hinfsyn.json'
import { pairPathsOf, pairSpectraOf } from '../signal/pair-spectra'
import { scalePaths } from '../signal/paths'
import { controllerResponse } from './controller'
import { generalisedPlant } from './generalised-plant'
import { closeLoop } from './loop'
import { fromRows } from './matrix'
import { modelPlant } from './plant-model'
import { previewer, TARGET_GAMMA } from './preview'
import { feedbackSettings } from './settings'
import { controllerFor } from './solve'
import { GAMMA_MARGIN, synthesise } from './synthesis'
import { reciprocal, type Weight } from './weights'

const system = ({ a, b, c, d }) => ({ a: fromRows(a), b: fromRows(b), c: fromRows(c), d: fromRows(d) })

test.each(problems)("γ is within 1% of Octave's hinfsyn: $name", ({ plant, wm, ws, effort, gamma }) => {
  const result = synthesise(generalisedPlant(system(plant), system(wm), system(ws), effort))
  expect(Math.abs(result.gamma / gamma - 1)).toBeLessThan(0.01)
})

test('with flat weights, a plant that answers late cannot do better than W_s itself', () => {
  const model = modelPlant(smallHead(), feedbackSettings.parse({}))
  const flat = (gainDb: number) => ({ gainDb, sections: [] })
  const { gamma } = controllerFor(model, { robustness: flat(-3), performance: flat(-20), effortDb: -40 })
  expect(gamma / GAMMA_MARGIN).toBeCloseTo(0.1, 3)
})

test("the search's preview, by Nehari's theorem, is the loop that the Riccati equation gives", () => {
  const model = modelPlant(smallHead(), feedbackSettings.parse({}))
  const robustness: Weight = {
    gainDb: -8,
    sections: [{ kind: 'highShelf', frequencyHz: 700, gainDb: 16, q: 0.7 }],
  }
  const spectra = pairSpectraOf(model.response, 1024)
  const preview = previewer(
    spectra,
    16000,
  )({ robustness, performance: reciprocal(robustness), effortDb: -25 })
  const controller = controllerFor(model, preview.weights)
  expect(controller.gamma).toBeCloseTo(TARGET_GAMMA, 2)
  const drive = closeLoop(
    spectra,
    pairSpectraOf(scalePaths(controllerResponse(controller), model.level), 1024),
  )
  expect(
    worstPathErrorDb(pairPathsOf('plant', preview.drive, 16000), pairPathsOf('plant', drive, 16000)),
  ).toBeLessThan(-35)
})
