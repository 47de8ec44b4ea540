import { join } from 'node:path'
import { loadKemar } from '#main/kemar'
import { filtersAtPose } from '#shared/bank/mixer'
import { NOMINAL_POSE, pointAt } from '#shared/geometry'
import { setupFromTemplate } from '#shared/rig/templates'
import { designAndAssess } from '#shared/scoring/measurements'
import { simulatePlant, simulatePlants } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { designBank } from '#test/banks'
import { seatMeasurements } from '#test/seat'
import { feeding, musicLevelsDb, OCTAVES_HZ, shapeErrorDb, SHARES } from '#test/tone'
import { type Benchmark, printTable, readPaths } from './support/benchmark'

function toneErrorDb(filters, plant, roles) {
  const octaves = OCTAVES_HZ.filter((hz) => hz < plant.sampleRateHz / 3)
  const plain = feeding(
    roles.map((role) => SHARES[role]),
    plant.sampleRateHz,
  )
  return shapeErrorDb(musicLevelsDb(filters, plant, octaves), musicLevelsDb(plain, plant, octaves)).toFixed(1)
}

function row(name, plant, places) {
  const measurements = seatMeasurements([plant], [NOMINAL_POSE], places)
  const both = ['flat', 'natural'].map((tone) =>
    designAndAssess(measurements, { method: 'seated', settings: { tone } }),
  )
  const { centresHz, sides } = both[1].spectrum
  const offDb = sides.flatMap(({ levelDb, targetDb }) =>
    levelDb.flatMap((db, n) => (centresHz[n] > 35 ? Math.abs(db - targetDb[n]) : [])),
  )
  return [
    name,
    ...both.map(({ design }) => toneErrorDb(design.filters, plant, design.roles)),
    ...both.map(({ seated }) => seated.effectiveDb.toFixed(1)),
    Math.max(...offDb).toFixed(1),
    both.flatMap(({ levelFaults }) => levelFaults).length,
  ]
}

export const benchmark: Benchmark = async ({ dataFolder }) => {
  const head = await loadKemar()
  const placesOf = (scene) => scene.loudspeakers.map(({ place }) => place)
  const scenes = {
    'simulated room': sceneOfPairs('room', 'stereo'),
    'simulated car, ceiling': sceneOfPairs('car', 'ceiling'),
    'simulated car, all four': sceneOfPairs('car', 'ceiling', 'headrest'),
    'simulated active car': setupFromTemplate('simulated-active-car', 'Active', () => 'id'),
    'simulated ±5°': sceneOfPairs('free-field', 'dipole'),
  }
  const files = {
    'KEMAR, ±30°': ['kemar-lateral/y+000mm.wav', 30, -30],
    'BBC room, ±30°': ['room-bbc/plant.wav', 30, -30],
    'BBC room, four': ['room-bbc/plant-four.wav', 30, -30, 110, -110],
    'Surrey office': ['room-iosr/yaw+00.wav', 30, -30],
  }
  printTable(
    'Music’s worst octave against plain stereo, seated separation, and the level against the natural target, in dB',
    [
      [
        '',
        'tone, flat',
        'tone, natural',
        'seated, flat',
        'seated, natural',
        'worst third octave',
        'warnings',
      ],
      ...Object.entries(scenes).map(([name, scene]) =>
        row(name, simulatePlant(head, scene, NOMINAL_POSE, 48000), placesOf(scene)),
      ),
      ...Object.entries(dataFolder ? files : {}).map(([name, [file, ...azimuthsDeg]]) =>
        row(
          name,
          readPaths(join(dataFolder, file)),
          azimuthsDeg.map((deg) => pointAt(deg, 0, 1.4)),
        ),
      ),
    ],
  )

  const scene = scenes['simulated room']
  const poses = [0, -0.03, 0.03, 0.015].map((yM) => ({ ...NOMINAL_POSE, yM }))
  const plants = simulatePlants(head, scene, poses, 48000)
  const request = { plants: plants.slice(0, 3), poses: poses.slice(0, 3), places: placesOf(scene) }
  const { bank, roles } = designBank({ ...request, settings: { tone: 'natural' } })
  printTable('The same for a natural bank in the simulated room, from takes 3 cm apart', [
    ['head to the left, cm', ...poses.map(({ yM }) => 100 * yM)],
    ['worst octave, dB', ...poses.map((pose, n) => toneErrorDb(filtersAtPose(bank, pose), plants[n], roles))],
  ])
}
