import { expect, test } from 'vitest'
import { smoothedTrace } from './smoothing'
import { contributionTraces, naturalTrace, predictedTraces } from './system-traces'

const frequenciesHz = Float64Array.from({ length: 4000 }, (_, bin) => bin)
const BAND = { lowHz: 200, highHz: 3000 }
const level = (evenDb, oddDb = evenDb) => frequenciesHz.map((bin) => (bin % 2 ? oddDb : evenDb))
const smoothedDb = (trace) => smoothedTrace(trace, 1 / 3).y[2000]

test('nulls at either ear cannot sway a smoothed separation', () => {
  // A null in every other bin halves an ear's power, which is 3 dB however deep the null is.
  const natural = { LL: level(0), LR: level(-4), RR: level(0), RL: level(-2, -80) }
  const filtered = { LL: level(0), LR: level(-10, -80), RR: level(0, -80), RL: level(-20) }
  const curves = { frequenciesHz, natural, filtered }
  for (const [input, naturalDb, predictedDb] of [
    ['left', 4, 13],
    ['right', 5, 17],
  ]) {
    expect(smoothedDb(naturalTrace(curves, input))).toBeCloseTo(naturalDb, 1)
    expect(smoothedDb(predictedTraces(curves, input, BAND)[0])).toBeCloseTo(predictedDb, 1)
    expect(smoothedDb(contributionTraces(curves, input, BAND)[0])).toBeCloseTo(predictedDb - naturalDb, 1)
  }
})
