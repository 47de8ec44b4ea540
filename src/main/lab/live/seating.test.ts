import { beforeAll, expect, it } from 'vitest'
import { evaluate, defaultBand } from '#shared/evaluation/indices'
import { designFilters } from '#shared/design/methods'
import { NOMINAL_POSE } from '#shared/geometry'
import { historyFrames, renderRound, roundFrames } from '#shared/measurement/live/repeated-chirps'
import { excerpt } from '#shared/signal/audio'
import { convolve } from '#shared/signal/convolution'
import type { Plant } from '#shared/signal/paths'
import { interpolate } from '#shared/signal/resample'
import { added } from '#shared/signal/statistics'
import { simulatePlants } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { noise } from '#test/signals'
import { loadKemar } from '../../kemar'
import { seatingJob } from './seating.job'

const sampleRateHz = 48000
const offset = { xM: 0, yM: 0.008, yawDeg: -2 }

async function seated(scene, moved = offset) {
  const poses = [NOMINAL_POSE, { ...NOMINAL_POSE, ...moved }]
  const [stored, present] = simulatePlants(await loadKemar(), scene, poses, sampleRateHz)
  return {
    stored,
    present,
    seating: { pose: NOMINAL_POSE, places: scene.loudspeakers.map(({ place }) => place) },
  }
}

/** Hears endless rounds through `present`, from `startFrame` of one on, with a recorder whose clock may drift. */
function read(
  { stored, present, seating },
  { startFrame = 0, driftPpm = 0, noiseRms = 3e-5, design = null, levelDb = -30 } = {},
) {
  const round = { sampleRateHz, levelDb, loudspeakers: present.paths.length }
  const [period, frames] = [roundFrames(round), historyFrames(round)]
  const played = renderRound(round).channels
  const channels = [0, 1].map((ear) => {
    const once = added(
      played.map((samples, speaker) => convolve(samples, (present as Plant).paths[speaker][ear])),
    )
    const heard = added(
      [0, 1, 2, 3, 4, 5].map((n) => excerpt(once, startFrame + (1 - n) * period, frames + 100)),
    )
    const recorded = driftPpm
      ? interpolate(heard, 0, 1 / (1 + driftPpm / 1e6), frames)
      : heard.subarray(0, frames)
    return added([recorded, noise(frames, ear + 1, noiseRms)])
  })
  const input = { round, recording: { sampleRateHz, channels }, stored, seating, design }
  return seatingJob.run({ ...input, calibration: { left: null, right: null }, drifts: [] }, () => {})
}

let room: Awaited<ReturnType<typeof seated>>
beforeAll(async () => void (room = await seated(sceneOfPairs('room', 'stereo'))))

function expectNear({ reading: { displacement } }, { xM, yM, yawDeg } = offset) {
  expect(Math.hypot((displacement.xM ?? xM) - xM, displacement.yM - yM)).toBeLessThan(0.002)
  expect(Math.abs(displacement.yawDeg - yawDeg)).toBeLessThan(0.5)
}

it.each([0, 16800, 29000])(
  'finds a moved head to 2 mm in a room, with a latency of %i frames',
  (startFrame) => {
    expectNear(read(room, { startFrame }))
  },
)

it('does not take the drift of two clocks for a movement', () => {
  const result = read(room, { driftPpm: 100 })
  expect(1e6 * result.drift).toBeCloseTo(100, 0)
  expectNear(result)
})

it('finds forward too, among four loudspeakers in a car', async () => {
  const moved = { xM: -0.012, yM: 0.008, yawDeg: 2 }
  const result = read(await seated(sceneOfPairs('car', 'ceiling', 'headrest'), moved), { startFrame: 40000 })
  expect(result.reading.displacement.xM).not.toBeNull()
  expectNear(result, moved)
})

it('predicts the separation that the moved head truly gets', () => {
  const { filters } = designFilters({ method: 'regularised', settings: {}, plants: [room.stored] })
  const band = defaultBand(sampleRateHz)
  const design = { compensator: { kind: 'filters', filters }, sampleRateHz, band, rows: [0, 1] }
  const { nowDb, storedDb } = read(room, { design }).reading.separation
  expect(Math.abs(nowDb - evaluate(filters, room.present, band).effectiveDb)).toBeLessThan(0.5)
  expect(storedDb).toBeGreaterThan(nowDb + 1)
})

it('gives no reading from noise, or while a loudspeaker is silent', () => {
  expect(read(room, { levelDb: -100, noiseRms: 0.01 })).toBeNull()
  const [left, right] = room.present.paths
  const present = { ...room.present, paths: [left, right.map((path) => path.map(() => 0))] }
  expect(read({ ...room, present })).toBeNull()
})
