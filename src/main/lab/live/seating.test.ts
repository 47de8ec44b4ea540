import { beforeAll, expect, it } from 'vitest'
import { designFilters } from '#shared/design/methods'
import { defaultBand } from '#shared/evaluation/indices'
import { convolve } from '#shared/signal/convolution'
import { gainToDb } from '#shared/signal/decibels'
import { mapPaths } from '#shared/signal/paths'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { evaluate } from '#test/evaluate'
import { type MovedHead, movedHeads, readSeating as read } from '#test/seating'

const sampleRateHz = 48000
const offset = { xM: 0, yM: 0.008, yawDeg: -2 }

let room: MovedHead
beforeAll(async () => void ([room] = await movedHeads(sceneOfPairs('room', 'stereo'), [offset])))

function expectNear({ reading: { displacement } }, { xM, yM, yawDeg } = offset) {
  expect(Math.hypot((displacement.xM ?? xM) - xM, displacement.yM - yM)).toBeLessThan(0.002)
  expect(Math.abs(displacement.yawDeg - yawDeg)).toBeLessThan(0.5)
}

it.each([0, 16800])('finds a moved head to 2 mm in a room, with a latency of %i frames', (startFrame) => {
  expectNear(read(room, { startFrame }))
})

it('does not take the drift of two clocks for a movement', () => {
  const result = read(room, { driftPpm: 100 })
  expect(1e6 * result.drift).toBeCloseTo(100, 0)
  expectNear(result)
})

it('takes out a microphone’s curve, as the stored take did', () => {
  // The right microphone is a one-pole low-pass, whose delay alone would look like a turn of several degrees.
  const pole = 0.7
  const microphone = new Float64Array(64).map((_, n) => (1 - pole) * pole ** n)
  const right = Array.from({ length: 241 }, (_, n) => {
    const angle = (2 * Math.PI * 100 * n) / sampleRateHz
    return [100 * n, gainToDb((1 - pole) / Math.hypot(1 - pole * Math.cos(angle), pole * Math.sin(angle)))]
  })
  const present = mapPaths(room.present, (path, _, ear) =>
    convolve(path, ear ? microphone : Float64Array.of(1)),
  )
  expectNear(read({ ...room, present }, { calibration: { left: null, right } }))
})

it('finds forward too, among four loudspeakers in a car', async () => {
  const moved = { xM: -0.012, yM: 0.008, yawDeg: 2 }
  const [car] = await movedHeads(sceneOfPairs('car', 'ceiling', 'headrest'), [moved])
  const result = read(car, { startFrame: 40000 })
  expect(result.reading.displacement.xM).not.toBeNull()
  expectNear(result, moved)
})

it('predicts the separation that the moved head truly gets', () => {
  const { filters } = designFilters({ method: 'regularised', settings: {}, plants: [room.stored] })
  const band = defaultBand(sampleRateHz)
  const design = { filters, band, rows: [0, 1] }
  const { nowDb, storedDb, signalToNoiseDb } = read(room, { design }).reading.separation
  const noisy = read(room, { design, noiseRms: 3e-4 }).reading.separation
  expect(Math.abs(nowDb - evaluate(filters, room.present, band).effectiveDb)).toBeLessThan(0.5)
  expect(storedDb).toBeGreaterThan(nowDb + 1)
  expect(signalToNoiseDb).toBeGreaterThan(nowDb + 6)
  expect(noisy.nowDb).toBeLessThan(nowDb - 1)
  expect(noisy.signalToNoiseDb).toBeLessThan(noisy.nowDb + 6)
})

it('gives no reading from noise, or while a loudspeaker is silent', () => {
  expect(read(room, { levelDb: -100, noiseRms: 0.01 })).toBeNull()
  const [left, right] = room.present.paths
  const present = { ...room.present, paths: [left, right.map((path) => path.map(() => 0))] }
  expect(read({ ...room, present })).toBeNull()
})

it('leads the head back with two readings before a narrow pair, where a turn looks like a shift', async () => {
  let left = { yM: 0.012, yawDeg: 3 }
  for (let reading = 0; reading < 2; reading++) {
    const [head] = await movedHeads(sceneOfPairs('free-field', 'dipole'), [left])
    const { yM, yawDeg } = read(head).reading.displacement
    left = { yM: left.yM - yM, yawDeg: left.yawDeg - yawDeg }
  }
  expect(Math.abs(left.yM)).toBeLessThan(0.0005)
  expect(Math.abs(left.yawDeg)).toBeLessThan(0.1)
})
