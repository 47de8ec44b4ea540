import { expect, it } from 'vitest'
import { randomPaths, through, worstErrorDb } from '#test/convolution'
import { sidewaysBank } from '#test/sideways-bank'
import { noise } from '#test/signals'
import { NOMINAL_POSE } from '../geometry'
import { scalePaths } from '../signal/paths'
import { filtersAtPose } from '../bank/mixer'
import { bankResponses } from './bank-responses'
import { createChain } from './chain'
import { stereo } from './routing'
import { readTrack } from '../tracker/track-csv'
import { trackReader } from '../tracker/track'

const RATE = 48000
/** One block and the limiter's look-ahead. */
const LATENCY = 256 + 128
const FRAMES = 24000
const sets = (sources: number, destinations: number, first: number) =>
  [0, 1, 2].map((seed) => scalePaths(randomPaths(12, sources, destinations, first + seed), 0.1))

it('turns a placed source against the head, and moves filters and plant with it', async () => {
  const [directions, plants] = [sets(2, 2, 0), sets(3, 2, 10)]
  const bank = sidewaysBank(sets(2, 3, 20), [-0.02, 0, 0.02])
  const settings = { head: 'grid', filters: 'grid', plant: 'grid', volumeDb: 0, ceilingDb: 0 } as const
  const chain = await createChain({ kind: 'input' }, settings, RATE, {
    grid: bank.grid,
    gain: 1,
    motion: { kind: 'tracker' },
    azimuthDeg: -100,
    responses: {
      head: directions.map(({ paths }) => paths),
      filters: bankResponses(bank, { sampleRateHz: RATE }).responses,
      plant: plants.map(({ paths }) => paths),
    },
  })
  const input = [1, 2].map((seed) => new Float32Array(noise(FRAMES, seed, 0.1)))
  function errorDb(...stages: Parameters<typeof through>[0][]) {
    const outputs = input.map(() => new Float32Array(FRAMES))
    chain.process(input, outputs)
    const expected = stages.reduce((sound, set) => through(set, sound), input as readonly ArrayLike<number>[])
    return worstErrorDb(
      outputs.map((samples) => samples.subarray(-1000)),
      expected.map((samples) =>
        Float64Array.from(samples).subarray(FRAMES - LATENCY - 1000, FRAMES - LATENCY),
      ),
    )
  }

  // From a head that has turned 20° to the left, the source lies at −120°, which is the last of three directions.
  const pose = { ...NOMINAL_POSE, yM: 0.05, yawDeg: 20 }
  chain.update({ packet: { pose, timeSeconds: 0 } })
  expect(errorDb(directions[2], filtersAtPose(bank, pose), plants[2])).toBeLessThan(-100)
  expect(chain.read().head).toMatchObject({ isBeyondEdge: true, pose: { yM: expect.closeTo(0.05, 6) } })

  const dragged = { ...NOMINAL_POSE, yM: -0.02, yawDeg: -100 }
  chain.update({ motion: { kind: 'held', pose: dragged }, filters: stereo(RATE, 3) })
  chain.update({ packet: { pose, timeSeconds: 0.1 } })
  expect(errorDb(directions[0], stereo(RATE, 3), plants[0])).toBeLessThan(-100)
})

it('reads a track, which is linear between its rows and held outside them', () => {
  const read = (text: string) => readTrack(new TextEncoder().encode(text))
  const poseAt = trackReader(read('time,x,y,z,yaw\n1,0,0,0,170\n3,0.2,-0.1,0,-150\n3,1,1,1,0\n'))
  expect([0, 2, 9, 1].map((seconds) => Object.values(poseAt(seconds)))).toEqual([
    [0, 0, 0, 170],
    [0.1, -0.05, 0, -170],
    [1, 1, 1, 0],
    [0, 0, 0, 170],
  ])
  expect(() => read('2,0,0,0,0\n1,0,0,0,0')).toThrow(/Line 2: the time falls from 2 to 1 s/)
})
