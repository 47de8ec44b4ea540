import { expect, test } from 'vitest'
import { impulsePlant, loopRadius } from '#test/loops'
import { asymmetricPaths, noise, worstPathErrorDb } from '#test/signals'
import { observationOf } from '../evaluation/observation'
import { scorer } from '../scoring/scorer'
import { pairCascade, pairPathsOf, pairSpectraOf } from '../signal/pair-spectra'
import { loopDrive } from './loop'
import { cropPaths } from '../signal/paths'
import { type Controller, controllerSchema, stateSpaceOf } from './controller'
import { simulateLoop } from './simulation'

const BAND = { lowHz: 200, highHz: 6000 }

function randomController(seed: number, gain: number): Controller {
  const rows = (height: number, width: number, offset: number, rms: number) =>
    Array.from({ length: height }, (_, i) => Array.from(noise(width, 100 * seed + 10 * offset + i, rms)))
  const [a, b, c, d] = [rows(3, 3, 0, 0.2), rows(3, 2, 1, 1), rows(2, 3, 2, gain), rows(2, 2, 3, gain)]
  return controllerSchema.parse({ sampleRateHz: 16000, gamma: 1, a, b, c, d })
}

const plant = impulsePlant([
  [0, 0.6],
  [2, 0.5],
  [5, -0.4],
  [1, 0.9],
])

test('the Nyquist test agrees with the eigenvalues of random loops', () => {
  const controllers = Array.from({ length: 80 }, (_, seed) => randomController(seed, 0.4))
  const stable = controllers.map((controller) => loopRadius(controller, plant) < 1)
  expect(
    controllers.map((controller) => scorer({ controller }, BAND)(observationOf('Plant', plant)) !== null),
  ).toEqual(stable)
  expect(stable.filter(Boolean).length).toBeGreaterThan(15)
  expect(stable.filter(Boolean).length).toBeLessThan(65)
})

test.each([
  [0.999, true],
  [1.001, false],
])('a gain of %f round a long delay: stable is %s', (gain, stable) => {
  const delays = impulsePlant([
    [37, 1],
    [0, 0],
    [0, 0],
    [20, 0.5],
  ])
  const controller = controllerSchema.parse({
    sampleRateHz: 16000,
    gamma: 1,
    a: [],
    b: [],
    c: [[], []],
    d: [
      [gain, 0],
      [0, gain],
    ],
  })
  expect(scorer({ controller }, BAND)(observationOf('Plant', delays)) !== null).toBe(stable)
})

test('a simulation sample by sample agrees with the frequency response', () => {
  for (const head of [plant, asymmetricPaths({ sampleRateHz: 16000, length: 128 })]) {
    const controller = randomController(3, 0.15)
    const spectra = pairSpectraOf(head, 4096)
    const ears = pairCascade(spectra, loopDrive(controller, 4096)(spectra))
    expect(
      worstPathErrorDb(
        simulateLoop(stateSpaceOf(controller), head, 600),
        cropPaths(pairPathsOf('plant', ears, 16000), 0, 600),
      ),
    ).toBeLessThan(-200)
  }
})

test('a controller that is unstable on its own, or misshapen, is refused', () => {
  const controller = {
    ...randomController(1, 0.1),
    a: [
      [1.001, 0, 0],
      [0, 0, 0],
      [0, 0, 0],
    ],
  }
  expect(() => scorer({ controller }, BAND)(observationOf('Plant', plant))).toThrow('unstable on its own')
  expect(controllerSchema.safeParse({ ...controller, b: [[1, 2]] }).success).toBe(false)
})
