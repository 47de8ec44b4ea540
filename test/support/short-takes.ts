import { expect } from 'vitest'
import { analyse } from '#shared/measurement/analyse'
import { layoutOf, planStimulus, renderStimulus } from '#shared/measurement/stimulus'
import { pairPlant, perPath } from '#shared/signal/pair'
import { trueUsableDb } from './real-life'
import { asymmetricPaths } from './signals'
import { atEars, plantError, recorded } from './takes'

// Takes that are short and at a low rate, which keeps a hundred of them quick.
export const RATE = 16000
export const SWEEP = RATE / 2
export const PLANT = asymmetricPaths({ sampleRateHz: RATE })

export function setUp(averages = 1, plant = PLANT, settings = {}) {
  const plan = planStimulus({
    sampleRateHz: RATE,
    levelDb: -12,
    sweepSeconds: 0.5,
    averages,
    lengthSeconds: 0.1,
    loudspeakers: plant.paths.length,
    ...settings,
  })
  const stimulus = renderStimulus(plan)
  const starts = layoutOf(plan).sweeps.map(({ startSample }) => startSample)
  const of = (sound, recorder = {}) =>
    analyse({ plan, recording: recorded(sound, { noiseDb: -85, ...recorder }) })
  return { plan, stimulus, sound: atEars(stimulus, plant), starts, of }
}

export const codes = ({ findings }) => findings.map(({ severity, code }) => `${severity} ${code}`)

const summaryOf = ({ usableSeparationDb, findings }) =>
  `${usableSeparationDb} dB; ${JSON.stringify(findings)}`

/** The take is accepted with these findings, and its filters come within 6 dB of what it states, or of 30 dB. */
export function expectUsable(analysis, expectedCodes: string[], truth = PLANT) {
  const graver = codes(analysis).filter((code) => !code.startsWith('info'))
  expect(graver, summaryOf(analysis)).toEqual(expectedCodes)
  const promisedDb = Math.min(30, analysis.usableSeparationDb) - 6
  expect(trueUsableDb(analysis.plant, truth), summaryOf(analysis)).toBeGreaterThan(promisedDb)
}

export function expectRight(analysis, truth = PLANT, limitDb = -50) {
  expect(analysis.plant, JSON.stringify(analysis.findings)).not.toBeNull()
  const { errorDb, skewSamples } = plantError(analysis.plant, truth)
  expect(errorDb).toBeLessThan(limitDb)
  expect(Math.abs(skewSamples)).toBeLessThan(0.01)
}

export function expectRefused(analysis, code, words = /./) {
  expect(analysis.plant === null, summaryOf(analysis)).toBe(true)
  expect(analysis.findings.at(-1)).toMatchObject({
    severity: 'error',
    code,
    message: expect.stringMatching(words),
  })
}

/** Single spikes, as [delay, gain] in the order LL, LR, RL, RR. */
export const spikes = (...paths: number[][][]) =>
  pairPlant(
    RATE,
    perPath((_, index) => {
      const path = new Float64Array(400)
      for (const [delay, gain] of paths[index]) path[delay] += gain
      return path
    }),
  )
export const HEAD = spikes([[20, 0.5]], [[25, 0.2]], [[27, 0.18]], [[22, 0.45]])
