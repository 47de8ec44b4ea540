import { describe, expect, it } from 'vitest'
import { PULSE_LEAD_SAMPLES, PULSE_RATE_HZ, pulseAt, pulseHead } from '#test/pulse-head'
import { errorDb, worstPathErrorDb } from '#test/signals'
import {
  distanceBetween,
  NOMINAL_POSE,
  type Point,
  pointAt,
  type Pose,
  radians,
  SPEED_OF_SOUND_M_PER_S,
} from '../geometry'
import { energyOf, excerpt } from '../signal/audio'
import { convolve } from '../signal/convolution'
import { powerToDb } from '../signal/decibels'
import { pairPaths, PATH_NAMES } from '../signal/pair'
import { cropPaths, mapPaths, type Plant, scalePaths, selectLoudspeakers } from '../signal/paths'
import { resamplePaths } from '../signal/resample'
import { kaiser, sinc } from '../signal/windows'
import { imagesOf } from './images'
import { plantSimulator, simulatePlant, simulatePlants, simulateReference } from './plant'
import { AXES, BAND_CENTRES_HZ, type Box, ENVIRONMENTS, sceneOfPairs, SPEAKER_PRESETS } from './scenes'
import { dot, norm } from './vectors'

const head = pulseHead()
const RATE = PULSE_RATE_HZ
const speakers = { left: { xM: 1.1, yM: 0.3, zM: 0.15 }, right: { xM: 0.6, yM: -0.9, zM: -0.3 } }
const room = ENVIRONMENTS.room.box as Box

const earsAt = (pose: Pose) =>
  [90, -90].map((side) => {
    const { xM, yM } = pointAt(pose.yawDeg + side, 0, 0.09)
    return { xM: pose.xM + xM, yM: pose.yM + yM, zM: pose.zM }
  })
const arrivalSample = (source: Point, ear: Point) =>
  PULSE_LEAD_SAMPLES + (distanceBetween(source, ear) / SPEED_OF_SOUND_M_PER_S) * RATE

/** The closed form for a monopole, exp(−jkr)/r, through the head's pulse. */
function addMonopole(sum: Float64Array, source: Point, ear: Point, gain: number) {
  const arrival = arrivalSample(source, ear)
  const start = Math.floor(arrival) - 32
  pulseAt(arrival - start, gain / distanceBetween(source, ear)).forEach(
    (value, n) => (sum[start + n] += value),
  )
  return sum
}

function bandPass(samples: Float64Array, centreHz: number) {
  const half = Math.round((6 * RATE) / centreHz)
  const kernel = Float64Array.from({ length: 2 * half + 1 }, (_, n) => {
    const turns = ((n - half) * centreHz) / RATE
    return Math.cos(2 * Math.PI * turns) * sinc(0.4 * turns) * kaiser(n / half - 1, 6)
  })
  return excerpt(convolve(samples, kernel), half, samples.length)
}

describe('in the free field', () => {
  const near = { left: { xM: -0.14, yM: 0.1, zM: 0.02 }, right: { xM: -0.1, yM: -0.25, zM: -0.05 } }
  const poses = [
    NOMINAL_POSE,
    { xM: 0.071, yM: -0.033, zM: 0.02, yawDeg: 23 },
    { xM: 0.9, yM: 0.6, zM: 0, yawDeg: -160 },
  ]

  it.each([
    ['far', speakers],
    ['near', near],
  ])('gives each ear the delay and 1/r of %s loudspeakers, with one gain and time origin', (_, pair) => {
    const plants = simulatePlants(head, sceneOfPairs('free-field', pair), poses, RATE)
    const expected = (pose: Pose, index: number, gain: number) =>
      addMonopole(new Float64Array(1024), [pair.left, pair.right][index >> 1], earsAt(pose)[index & 1], gain)
    const gain = Math.sqrt(energyOf(pairPaths(plants[0]).LL) / energyOf(expected(poses[0], 0, 1)))
    poses.forEach((pose, at) =>
      PATH_NAMES.forEach((name, index) =>
        expect(errorDb(pairPaths(plants[at])[name], expected(pose, index, gain))).toBeLessThan(-22),
      ),
    )
  })
})

describe('in a box', () => {
  const scene = sceneOfPairs('room', speakers)
  const pose = { xM: 0.05, yM: -0.08, zM: 0.04, yawDeg: 20 }
  const [nominal, moved] = simulatePlants(head, scene, [NOMINAL_POSE, pose], RATE)

  it('mirrors the loudspeaker in each wall, and loses what that wall absorbs', () => {
    const first = [...imagesOf(room, speakers.left)].filter(({ order }) => order === 1)
    expect(first).toHaveLength(6)
    for (const axis of AXES) {
      for (const [wall, corner] of [room.min, room.max].entries()) {
        const mirror = { ...speakers.left, [axis]: 2 * corner[axis] - speakers.left[axis] }
        const image = first.find(({ position }) => distanceBetween(position, mirror) < 1e-9)
        expect(image?.gains[0]).toBeCloseTo(Math.sqrt(1 - room.absorption[axis][wall][0]), 12)
      }
    }
  })

  it('has one image for each volume of the room within reach', () => {
    const volume = AXES.reduce((product, axis) => product * (room.max[axis] - room.min[axis]), 1)
    const sphere = (4 / 3) * Math.PI * (room.durationS * SPEED_OF_SOUND_M_PER_S) ** 3
    expect([...imagesOf(room, speakers.left)].length / (sphere / volume)).toBeCloseTo(1, 2)
  })

  it("puts the floor's reflection where the geometry says", () => {
    const floor = { ...speakers.left, zM: 2 * room.min.zM - speakers.left.zM }
    const arrival = arrivalSample(floor, earsAt(pose)[1])
    const around = [...pairPaths(moved).LR.subarray(Math.round(arrival) - 20, Math.round(arrival) + 20)]
    expect(Math.abs(around.indexOf(Math.max(...around)) - 20)).toBeLessThanOrEqual(1)
  })

  it.each([
    ['nominal', NOMINAL_POSE, nominal],
    ['moved', pose, moved],
  ])('agrees in the bass with every image summed on its own, for the %s head', (_, at, plant) => {
    const ear = earsAt(at)[0]
    const free = pairPaths(simulatePlant(head, { ...scene, environment: 'free-field' }, at, RATE)).RL
    const exact = addMonopole(new Float64Array(pairPaths(plant).RL.length), speakers.right, ear, 1)
    const gain = Math.sqrt(energyOf(free) / energyOf(exact))
    for (const { position, gains } of imagesOf(room, speakers.right))
      addMonopole(exact, position, ear, gains[0])
    const expected = bandPass(exact, 100).map((value) => value * gain)
    expect(errorDb(bandPass(pairPaths(plant).RL, 100), expected)).toBeLessThan(-20)
  })

  it.each([
    ['room', 1, 0.5],
    ['room', 3, 3],
    ['car', 2, 1.5],
  ] as const)(
    'decays in the %s as rays do, and no faster than Eyring says (band %i)',
    (environment, band, exponent) => {
      const box = ENVIRONMENTS[environment].box as Box
      const [fromS, toS] = [0.15 * box.durationS, 0.5 * box.durationS]
      const windowS = 0.25 * box.durationS
      // A ray along u meets the walls across an axis |u|·c/length times a second. Eyring takes the mean of
      // that over all directions; between parallel walls each ray keeps its own.
      const rays = head.directions.map(({ azimuthDeg, elevationDeg }) => {
        const u = pointAt(azimuthDeg, elevationDeg, 1)
        const nepersPerS = AXES.reduce((sum, axis) => {
          const kept = Math.sqrt((1 - box.absorption[axis][0][band]) * (1 - box.absorption[axis][1][band]))
          return (
            sum -
            (Math.log(kept) * Math.abs(u[axis]) * SPEED_OF_SOUND_M_PER_S) / (box.max[axis] - box.min[axis])
          )
        }, 0)
        const radiated = [speakers.left, speakers.right].map((at) =>
          Math.max(0.1, ((1 - dot(u, at) / norm(at)) / 2) ** exponent),
        )
        return { nepersPerS, area: Math.cos(radians(elevationDeg)), power: energyOf(radiated) }
      })
      const mean = (of: (ray: (typeof rays)[number]) => number) =>
        rays.reduce((sum, ray) => sum + ray.area * of(ray), 0) / rays.reduce((sum, ray) => sum + ray.area, 0)
      const rayEnergy = (startS: number) =>
        mean(
          ({ power, nepersPerS: rate }) =>
            (power * Math.exp(-rate * startS) * (1 - Math.exp(-rate * windowS))) / rate,
        )
      const eyringDb = powerToDb(Math.exp(mean((ray) => ray.nepersPerS) * (toS - fromS)))

      const paths = pairPaths(
        environment === 'room'
          ? nominal
          : simulatePlant(head, sceneOfPairs(environment, speakers), NOMINAL_POSE, RATE),
      )
      const filtered = PATH_NAMES.map((name) => bandPass(paths[name], BAND_CENTRES_HZ[band]))
      const energy = (startS: number) =>
        filtered.reduce(
          (sum, path) =>
            sum +
            energyOf(
              excerpt(path, Math.round(startS * RATE) + PULSE_LEAD_SAMPLES, Math.round(windowS * RATE)),
            ),
          0,
        )
      const fallDb = powerToDb(energy(fromS) / energy(toS))
      expect(Math.abs(fallDb - powerToDb(rayEnergy(fromS) / rayEnergy(toS)))).toBeLessThan(2)
      expect(fallDb).toBeLessThan(eyringDb)
    },
  )

  it('is the same cabin at another rate', () => {
    const at = (rateHz: number) => simulatePlant(head, sceneOfPairs('car', speakers), pose, rateHz)
    const lowered = resamplePaths(at(96000), RATE)
    expect(worstPathErrorDb(cropPaths(lowered, lowered.addedDelaySamples, RATE), at(RATE))).toBeLessThan(-40)
  })
})

it('gives each of five loudspeakers the paths that it has in a pair, but for one common gain', () => {
  const pose = { xM: 0.02, yM: -0.04, zM: 0.01, yawDeg: 10 }
  const six = sceneOfPairs('car', 'ceiling', 'headrest', speakers)
  const scene = { ...six, loudspeakers: six.loudspeakers.slice(0, 5) }
  const plant = simulatePlant(head, scene, pose, RATE)
  expect(plant.paths).toHaveLength(5)
  for (const rows of [
    [0, 1],
    [4, 2],
    [3, 0],
  ]) {
    const pair = simulatePlant(
      head,
      { ...scene, loudspeakers: rows.map((row) => scene.loudspeakers[row]) },
      pose,
      RATE,
    )
    const gain = Math.sqrt(energyOf(plant.paths[rows[0]][0]) / energyOf(pair.paths[0][0]))
    expect(worstPathErrorDb(selectLoudspeakers(plant, rows), scalePaths(pair, gain))).toBeLessThan(-200)
  }
})

it.each([-10, 45])('lets sound and its reflections travel at the speed of air at %i °C', (temperatureC) => {
  // A plant at another speed has the samples of one at another rate.
  const speedRatio = Math.sqrt((273.15 + temperatureC) / 293.15)
  const scene = sceneOfPairs('car', speakers)
  const inBand = (plant: Plant) => mapPaths(cropPaths(plant, 0, 2400), (path) => bandPass(path, 4000))
  const found = inBand(simulatePlant(head, { ...scene, temperatureC }, NOMINAL_POSE, RATE))
  const stretched = simulatePlant(head, scene, NOMINAL_POSE, RATE / speedRatio)
  expect(worstPathErrorDb(found, inBand({ ...stretched, sampleRateHz: RATE }))).toBeLessThan(-30)
  expect(worstPathErrorDb(found, inBand(simulatePlant(head, scene, NOMINAL_POSE, RATE)))).toBeGreaterThan(-3)
})

it('gives the reference microphone one response per loudspeaker, at the centre of the head', () => {
  const paths = pairPaths(simulateReference(head, sceneOfPairs('free-field', speakers), NOMINAL_POSE, RATE))
  expect(paths.LL).toEqual(paths.LR)
  expect(paths.RL).toEqual(paths.RR)
  const [leftM, rightM] = [speakers.left, speakers.right].map((at) => distanceBetween(at, NOMINAL_POSE))
  expect(Math.sqrt(energyOf(paths.LL) / energyOf(paths.RR))).toBeCloseTo(rightM / leftM, 3)
  const peak = (path: Float64Array) => path.indexOf(Math.max(...path))
  expect(peak(paths.LL) - peak(paths.RR)).toBeCloseTo(
    ((leftM - rightM) / SPEED_OF_SOUND_M_PER_S) * RATE,
    -0.3,
  )
})

it.each([
  [
    'room',
    { ...speakers, left: pointAt(20, 0, 0.08) },
    NOMINAL_POSE,
    /loudspeaker “Left” is inside the head/,
  ],
  ['room', SPEAKER_PRESETS.headrest.speakers, { ...NOMINAL_POSE, xM: -0.12 }, /inside the head/],
  [
    'car',
    SPEAKER_PRESETS.stereo.speakers,
    NOMINAL_POSE,
    /outside the car cabin: x .* to 1.15 m; found 1.212 m/,
  ],
  ['car', speakers, { ...NOMINAL_POSE, yM: 0.3 }, /head is outside the car cabin/],
  ['free-field', { ...speakers, right: pointAt(0, 0, 90) }, NOMINAL_POSE, /loudspeaker “Right” is too far/],
] as const)('refuses what cannot stand in the %s (%#)', (environment, pair, pose, message) => {
  expect(() => simulatePlant(head, sceneOfPairs(environment, pair), pose, RATE)).toThrow(message)
})

it('keeps work between poses without changing a plant, and starts afresh for other air', () => {
  const simulate = plantSimulator()
  const scene = sceneOfPairs('car', 'dashboard')
  for (const [temperatureC, yM, yawDeg] of [
    [20, 0, 0],
    [20, 0.03, 10],
    [30, 0.03, 10],
  ]) {
    const request = [head, { ...scene, temperatureC }, { ...NOMINAL_POSE, yM, yawDeg }, 8000] as const
    expect(worstPathErrorDb(simulate(...request), simulatePlant(...request))).toBeLessThan(-250)
  }
})
