import { describe, expect, it } from 'vitest'
import { evaluate } from '#test/evaluate'
import { pulseHead } from '#test/pulse-head'
import type { Controller } from '../control/controller'
import { designFilters } from '../design/methods'
import { NOMINAL_POSE, type Pose } from '../geometry'
import { observationOf } from '../evaluation/observation'
import { cropPaths, lengthOf, scalePaths } from '../signal/paths'
import { electronicsBetween } from '../simulation/electronics'
import { simulatePlants } from '../simulation/plant'
import { sceneOfPairs, SPEAKER_PRESETS } from '../simulation/scenes'
import type { Figures } from '../evaluation/indices'
import { measuredMovement, type PoseOutcome, sweepMovement } from '../evaluation/movement'
import { scorer } from './scorer'
import { simulatedScorer } from './simulated-scores'

const head = pulseHead()
const band = { lowHz: 200, highHz: 12000 }
const at = (offset: Partial<Pose>) => ({ ...NOMINAL_POSE, ...offset })
const figures = (effectiveDb: number) => ({ effectiveDb }) as Figures

// A plant ends where the sound field still rings at about −80 dB, so separations that deep differ.
const DEEPEST_DB = 60

function expectFigures(score: PoseOutcome, expected: Figures | null, withinDb: number) {
  for (const figure of [
    'effectiveDb',
    'naturalEffectiveDb',
    'naturalDb',
    'separationDb',
    'colourationDb',
  ] as const) {
    const [found, wanted] = [score, expected].map((each) => Math.min(DEEPEST_DB, (each as Figures)[figure]))
    expect(Math.abs(found - wanted)).toBeLessThan(withinDb)
  }
}

describe('simulatedScorer', () => {
  const poses = [NOMINAL_POSE, at({ yM: 0.02 }), at({ xM: -0.06, yM: -0.1 }), at({ zM: 0.03, yawDeg: -20 })]
  const { speakers } = SPEAKER_PRESETS.dashboard

  it.each([
    ['a pair in the free field', sceneOfPairs('free-field', speakers)],
    ['a pair in the car', sceneOfPairs('car', speakers)],
    ['four loudspeakers', sceneOfPairs('free-field', speakers, 'ceiling')],
  ])('gives what scoring the whole plant gives for %s', (_, scene) => {
    const plants = simulatePlants(head, scene, poses, 48000)
    const { filters } = designFilters({ method: 'regularised', plants: [plants[0]] })
    const scoreAt = simulatedScorer({ head, scene }, { filters }, band)
    poses.forEach((pose, index) => expectFigures(scoreAt(pose), evaluate(filters, plants[index], band), 0.5))
    expect(scoreAt(speakers.left as Pose)).toBe('none')
  })

  it("closes a loop at the measurement's level and delay, and says where it is unstable", () => {
    const scene = sceneOfPairs('free-field', speakers)
    const leaning = at({ xM: 0.7, yM: 0.15, zM: -0.25 })
    const simulated = simulatePlants(head, scene, [NOMINAL_POSE, leaning], 48000)
    const measured = simulated.map((plant) => scalePaths(cropPaths(plant, 20, lengthOf(plant)), 3))
    const electronics = electronicsBetween(simulated[0], measured[0])
    expect(electronics.gain).toBeCloseTo(3, 3)
    expect(electronics.delayS * 48000).toBeCloseTo(-20, 2)

    // The loop gain is under 1 at the nominal position, and far above it next to a loudspeaker.
    const d = [
      [0.9, 0.1],
      [-0.2, 0.7],
    ]
    const controller: Controller = {
      sampleRateHz: 48000,
      gamma: 1,
      a: [[0]],
      b: [[0, 0]],
      c: [[0], [0]],
      d,
      removedDelaySamples: 0,
    }
    const loop = { controller }
    const scoreAt = simulatedScorer({ head, scene, electronics }, loop, band)
    expectFigures(scoreAt(NOMINAL_POSE), scorer(loop, band)(observationOf('Plant', measured[0])), 0.5)
    expect(scorer(loop, band)(observationOf('Plant', measured[1]))).toBeNull()
    expect(scoreAt(leaning)).toBe('unstable')
  })
})

describe('sweepMovement', () => {
  it('puts forward in the rows and left in the columns, and takes the width from a finer line', () => {
    const scoreAt = ({ xM, yM, yawDeg }: Pose) => figures(20 - 300 * Math.abs(yM - 0.01) + 10 * xM + yawDeg)
    const { map, turning, width } = sweepMovement(scoreAt, { reachM: 0.1, points: 3 })
    expect(map.xM).toEqual([-0.1, 0, 0.1])
    expect(map.rows[2][0]).toEqual(scoreAt(at({ xM: 0.1, yM: -0.1 })))
    expect(turning[0]).toEqual({ yawDeg: -45, score: figures(17 - 45) })
    expect(width.widthM).toBeCloseTo((2 * 10) / 300, 9)
  })

  it('calls the width a lower bound where the head meets a wall', () => {
    const scoreAt = ({ yM }: Pose) => (yM > 0.02 ? 'none' : figures(yM < 0 ? 0 : 20))
    expect(sweepMovement(scoreAt, { reachM: 0.1, points: 3 }).width.mostM).toBeNull()
  })
})

it('maps measured positions without making up the rest', () => {
  const { map, sideways, turning, width, offPlots } = measuredMovement([
    { pose: NOMINAL_POSE, score: figures(30) },
    { pose: at({ yM: 0.06 }), score: figures(12) },
    { pose: at({ yM: 0.06 }), score: 'unstable' },
    { pose: at({ yM: -0.03, xM: 0.0007, yawDeg: 0.1 }), score: figures(15) },
    { pose: at({ xM: 0.135 }), score: figures(18) },
    { pose: at({ yawDeg: -10 }), score: figures(14) },
    { pose: at({ yM: 0.03, yawDeg: 10 }), score: figures(1) },
  ])
  expect(map).toEqual({
    xM: [0, 0.135],
    yM: [-0.03, 0, 0.06],
    rows: [
      [figures(15), figures(30), 'unstable'],
      ['none', figures(18), 'none'],
    ],
  })
  expect(sideways.map(({ yM }) => yM)).toEqual(map.yM)
  expect(turning.map(({ yawDeg }) => yawDeg)).toEqual([-10, 0])
  expect(width).toMatchObject({ widthM: 0.03, mostM: null })
  expect(offPlots).toBe(1)
})
