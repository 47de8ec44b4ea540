import { expect, it } from 'vitest'
import { loadKemar } from '#main/kemar'
import { NOMINAL_POSE } from '#shared/geometry'
import { POSITION_PRESETS } from '#shared/rig/position-presets'
import { peakOf } from '#shared/signal/audio'
import { gainToDb } from '#shared/signal/decibels'
import { fft } from '#shared/signal/fft'
import { pairSpectraOf } from '#shared/signal/pair-spectra'
import { singularValues, spectraOf } from '#shared/signal/path-spectra'
import { binsIn, delayed } from '#shared/signal/spectrum'
import { hrirAt } from '#shared/simulation/hrir'
import { simulatePlant, simulatePlants } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { errorDb } from '#test/signals'

const head = await loadKemar()
const measured = (azimuthDeg: number) =>
  head.directions.find((each) => each.elevationDeg === 0 && Math.abs(each.azimuthDeg - azimuthDeg) < 1e-6)

it('gives back the measured responses where the loudspeakers stand as they did at MIT', () => {
  const scene = sceneOfPairs('free-field', 'stereo')
  const { LL, LR, RL, RR } = pairSpectraOf(
    simulatePlant(head, scene, { ...NOMINAL_POSE, yawDeg: 10 }, 44100),
    2048,
  )
  const { last } = binsIn({ lowHz: 0, highHz: 20000 }, 2048, 44100)
  const values = ({ re, im }) => [...re.subarray(0, last), ...im.subarray(0, last)]
  for (const [path, response] of [
    [LL, measured(20).left],
    [LR, measured(20).right],
    [RL, measured(-40).left],
    [RR, measured(-40).right],
  ] as const) {
    const expected = values(delayed(fft(response, 2048), (1.4 / 343) * 44100)).map((value) => value / 8)
    expect(errorDb(values(path), expected)).toBeLessThan(-60)
  }
})

it('predicts a direction that was left out from its neighbours', () => {
  const everyOther = head.directions.filter(
    (each) => each.elevationDeg === 0 && Math.round(each.azimuthDeg) % 10 === 0,
  )
  for (const azimuthDeg of [-45, -25, 5, 35, 85, 125, 175]) {
    const { left } = hrirAt({ ...head, directions: everyOther }, azimuthDeg, 0)
    expect(errorDb(left, measured(azimuthDeg).left)).toBeLessThan(-20)
  }
})

it.each([
  ['room', 'stereo'],
  ['car', 'ceiling'],
  ['car', 'headrest'],
  ['car', 'dashboard'],
] as const)(
  'does not clip on any tone at −20 dBFS from both loudspeakers (%s, %s)',
  (environment, preset) => {
    const scene = sceneOfPairs(environment, preset)
    for (const plant of simulatePlants(head, scene, POSITION_PRESETS['thesis-leans'].positions, 48000)) {
      expect(gainToDb(Math.SQRT2 * peakOf(singularValues(spectraOf(plant, 16384)).largest))).toBeLessThan(20)
    }
  },
)
