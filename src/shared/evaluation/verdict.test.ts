import { expect, test } from 'vitest'
import { judge } from './verdict'

const USUAL = { predictedDb: 20, naturalDb: 5, showableDb: null, usableDb: null }
const HEAD = { kind: 'head', movement: { xM: null, yM: 0.012, yawDeg: 0 } }

test.each([
  [{ measuredDb: 18 }, [], 'passed', []],
  [{ measuredDb: 28, predictedDb: 45 }, [], 'passed', []],
  [{ measuredDb: 18, predictedDb: 28 }, [HEAD], 'doubtful', ['shortfall', 'head-moved']],
  [{ measuredDb: 12 }, [HEAD], 'failed', ['shortfall', 'head-moved']],
  [{ measuredDb: 12 }, [], 'failed', ['shortfall', 'unexplained']],
  [{ measuredDb: 12, showableDb: 13 }, [], 'doubtful', ['shortfall', 'noise-floor']],
  [{ measuredDb: 12, usableDb: 13 }, [], 'failed', ['shortfall', 'noise-floor']],
  [{ measuredDb: 5, predictedDb: 5.5 }, [], 'doubtful', ['no-benefit']],
  [{ measuredDb: 5, predictedDb: 9 }, [{ kind: 'air', warmerC: -3 }], 'failed', ['shortfall', 'air-changed']],
  [{ measuredDb: 20, predictedDb: null, naturalDb: null }, [], 'doubtful', ['no-prediction']],
])('%j with the causes %j is %s', (figures, causes, verdict, codes) => {
  const outcome = judge({ ...USUAL, ...figures }, { causes, swapped: false }, ['Left', 'Right'])
  expect([outcome.verdict, outcome.findings.map(({ code }) => code)]).toEqual([verdict, codes])
})

test('inputs that reach the other ear fail as swapped, even where no model fits', () => {
  const { verdict, findings } = judge({ ...USUAL, measuredDb: -23.8 }, { causes: [], swapped: true }, [
    'Left',
    'Right',
  ])
  expect([verdict, findings[1]]).toMatchObject(['failed', { code: 'swapped', severity: 'error' }])
})

test.each([
  [
    { measuredDb: 6.2, predictedDb: 6.4, naturalDb: 0.4 },
    [],
    { verdict: 'doubtful', asPredicted: true, good: false },
  ],
  [
    { measuredDb: 20 },
    ['A seated listener gets little.'],
    { verdict: 'doubtful', asPredicted: true, good: false },
  ],
  [{ measuredDb: 18, predictedDb: 28 }, [], { verdict: 'doubtful', asPredicted: false, good: true }],
  [{ measuredDb: 19 }, [], { verdict: 'passed', asPredicted: true, good: true }],
])('%j with the drawbacks %j answers %j', (figures, drawbacks, answers) => {
  const clues = { causes: [], swapped: false, drawbacks }
  expect(judge({ ...USUAL, ...figures }, clues, ['Left', 'Right'])).toMatchObject(answers)
})
