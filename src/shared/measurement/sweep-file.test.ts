import { expect, test } from 'vitest'
import { asymmetricPaths } from '#test/signals'
import { atEars, mapChannels, plantError, recorded, slipped } from '#test/takes'
import { excerpt } from '../signal/audio'
import { faded } from '../signal/windows'
import { analyseSweepFile } from './sweep-file'

const RATE = 16000
const PLANT = asymmetricPaths({ sampleRateHz: RATE })
const RISE = 1 / Math.log(7500 / 10)
const PHASES = {
  logarithmic: (t: number) => 10 * RISE * Math.expm1(t / RISE),
  linear: (t: number) => 3750 * t * t,
}

function take(phase = PHASES.logarithmic, gains = [1, 1]) {
  const samples = faded(
    new Float64Array(RATE).map((_, n) => 0.5 * Math.sin(2 * Math.PI * phase(n / RATE))),
    100,
    50,
  )
  const channels = gains.map((gain, side) =>
    excerpt(samples, -1.5 * RATE * side, 3.2 * RATE).map((x) => gain * x),
  )
  const recording = recorded(atEars({ sampleRateHz: RATE, channels }, PLANT), {
    leadSeconds: 0.77,
    sampleRateHz: 22050,
  })
  return {
    sweep: { sampleRateHz: RATE, channels: [samples] },
    spacingSeconds: 1.5,
    recording,
    lengthSeconds: 0.1,
  }
}

test.each(Object.entries(PHASES))(
  'a %s sweep made elsewhere gives the plant, and says that drift is unknown',
  (_, phase) => {
    const { plant, driftPpm, findings } = analyseSweepFile(take(phase))
    expect(findings).toMatchObject([{ severity: 'warning', code: 'drift-unknown' }])
    expect(driftPpm).toBeNull()
    expect(plantError(plant, PLANT).errorDb).toBeLessThan(-50)
  },
)

test('its faults are named', () => {
  const good = take()
  const messageOf = (changes) => analyseSweepFile({ ...good, ...changes }).findings.at(-1).message
  expect(messageOf({ spacingSeconds: 1.2 })).toMatch(/^[^\d]*more than 1.2 s apart[^\d]*$/)
  expect(messageOf({ spacingSeconds: 1.48 })).toMatch(/\d cm farther.*mistyped/)
  expect(messageOf({ sweep: take((t) => 1.1 * PHASES.logarithmic(t / 1.1)).sweep })).toMatch(
    /No compact impulse/,
  )
  expect(messageOf(take(undefined, [0, 1]))).toMatch(/left loudspeaker is silent/)
  expect(messageOf(take(undefined, [1, 0]))).toMatch(/right loudspeaker is silent/)
  expect(messageOf({ recording: mapChannels(good.recording, (each) => each.slice(0, 3 * 22050)) })).toMatch(
    /too early/,
  )
  expect(messageOf({ recording: slipped(good.recording, 1.5 * 22050, -37) })).toMatch(/lost frames/)
})

test('a falling sweep, or a spacing shorter than the sweep, is refused', () => {
  const good = take()
  expect(() => analyseSweepFile({ ...good, spacingSeconds: 0.5 })).toThrow(/at least the sweep's 1.00 s/)
  expect(() =>
    analyseSweepFile({ ...good, sweep: mapChannels(good.sweep, (each) => each.toReversed()) }),
  ).toThrow(/rises/)
})
