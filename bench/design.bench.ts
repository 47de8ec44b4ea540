import { loadKemar } from '#main/kemar'
import { type Design, designFilters, type MethodName } from '#shared/design/methods'
import { suggestDesigns } from '#shared/maps/suggest'
import { defaultBand, evaluate } from '#shared/evaluation/indices'
import { NOMINAL_POSE } from '#shared/geometry'
import type { SettingValues } from '#shared/settings'
import type { Plant } from '#shared/signal/paths'
import { simulatePlants } from '#shared/simulation/plant'
import { type EnvironmentName, type PresetName, sceneOfPairs } from '#shared/simulation/scenes'
import { DESIGN_MM, iosrFile, kemarFile, LATERAL_MM, mean, strictWidthCm } from '#test/lateral'
import { measurementsOf } from '#test/many-loudspeakers'
import { type Benchmark, medianMs, printTable, readPaths } from './support/benchmark'

const RATE_HZ = 48000
const BETWEEN_MM = [-15, 15, -45, 45]
const THIRD_OCTAVE = 2 ** (1 / 3)
const FULL_BAND = { lowHz: 100, highHz: 20000 }

const fixed = (...values: number[]): string[] => values.map((value) => value.toFixed(1))
const nameOf = (method: MethodName, settings: SettingValues): string =>
  [method, ...Object.entries(settings).map(([key, value]) => `${key}=${value}`)].join(' ')

function scores(method: MethodName, settings: SettingValues, from: Plant[], on: Plant[]) {
  const { filters, band } = designFilters({ method, settings, plants: from })
  return on.map((plant) => evaluate(filters, plant, band))
}

/** What the filters add to head shadowing in the third octave where they add least. */
function leastAddedDb({ filters, band }: Design, plant: Plant): number {
  const added = []
  for (let lowHz = band.lowHz; lowHz * THIRD_OCTAVE <= band.highHz; lowHz *= THIRD_OCTAVE) {
    const { separationDb, naturalDb } = evaluate(filters, plant, { lowHz, highHz: lowHz * THIRD_OCTAVE })
    added.push(separationDb - naturalDb)
  }
  return Math.min(...added)
}

/** At `DESIGN_MM`, then at `BETWEEN_MM`. */
async function simulated(environment: EnvironmentName, preset: PresetName): Promise<Plant[]> {
  const poses = [...DESIGN_MM, ...BETWEEN_MM].map((mm) => ({ ...NOMINAL_POSE, yM: mm / 1000 }))
  return simulatePlants(await loadKemar(), sceneOfPairs(environment, preset), poses, RATE_HZ)
}

function lateralTable(data: string): void {
  const all = LATERAL_MM.map((mm) => readPaths(kemarFile(data, mm)))
  const from = DESIGN_MM.map((mm) => all[LATERAL_MM.indexOf(mm)])
  const designs: [MethodName, SettingValues, string][] = [
    ['robust', {}, 'target 22 dB, 12.5 cm, σ 1.6 dB, boost 12 dB; aim 25 dB, 15 cm'],
    ['robust', { width: 0.25 }, ''],
    ['robust', { width: 1 }, ''],
    ['regularised', {}, ''],
    ['symmetric', {}, ''],
    ['smoothed', {}, "the thesis' recipe in NumPy: 22.0 dB, 7.5 cm, σ 4.4 dB, boost 10.6 dB"],
    [
      'robust',
      { ...FULL_BAND, maxBoostDb: 18 },
      "Samejima's best: 24.2 dB (273 taps), 10 cm (feedback); ours has 4096 taps",
    ],
    ['least-squares', { ...FULL_BAND, taps: 273, delaySamples: 38 }, 'Samejima: 24.2 dB, 7.5 cm, σ 7.2 dB'],
  ]
  printTable(
    'kemar-lateral: designed from 0, ±30 and ±60 mm, scored at 61 places. The width runs between the outermost passing places.',
    [
      [
        'design',
        'β at centre, dB',
        'width, cm',
        'mean σ, dB',
        'boost at centre, dB',
        'highest boost, dB',
        'least added at centre in a third octave, dB',
        'compare',
      ],
      ...designs.map(([method, settings, compare]) => {
        const design = designFilters({ method, settings, plants: from })
        const found = all.map((plant) => evaluate(design.filters, plant, design.band))
        const { separationDb, boostDb } = found[LATERAL_MM.indexOf(0)]
        const colourationDb = mean(found.map((each) => each.colourationDb))
        const highestDb = Math.max(...found.map((each) => each.boostDb))
        return [
          nameOf(method, settings),
          ...fixed(
            separationDb,
            strictWidthCm(found),
            colourationDb,
            boostDb,
            highestDb,
            leastAddedDb(design, from[0]),
          ),
          compare,
        ]
      }),
    ],
  )
}

function roomTables(data: string): void {
  const room = [readPaths(data, 'room-bbc', 'plant.wav')]
  const designs: [MethodName, SettingValues, string][] = [
    ['regularised', { taps: 8192 }, 'target 23 dB, σ 2 dB, boost 12 dB'],
    ['regularised', {}, ''],
    ['regularised', { maxLatencyMs: 5 }, ''],
    ['regularised', { maxBoostDb: 6 }, ''],
    ['smoothed', {}, "the thesis' recipe in NumPy: 6.9 dB, σ 4.8 dB"],
  ]
  printTable('room-bbc, predicted on design data.', [
    ['design', 'natural, dB', 'β, dB', 'σ, dB', 'boost, dB', 'compare'],
    ...designs.map(([method, settings, compare]) => {
      const [{ naturalDb, separationDb, colourationDb, boostDb }] = scores(method, settings, room, room)
      return [nameOf(method, settings), ...fixed(naturalDb, separationDb, colourationDb, boostDb), compare]
    }),
  ])
  const turns = [0, -10, 10, -5, 5].map((deg) => readPaths(iosrFile(data, deg)))
  printTable(
    'room-iosr, 200 Hz to 7 kHz: designed from 0 and ±10°, scored on ±5°. Target: robust above smoothed.',
    [
      ['design', 'β at 0°, dB', 'β at the worse of ±5°, dB'],
      ...(['robust', 'regularised', 'smoothed'] as const).map((method) => {
        const [centre, , , ...unseen] = scores(method, {}, turns.slice(0, 3), turns).map(
          (each) => each.separationDb,
        )
        return [method, ...fixed(centre, Math.min(...unseen))]
      }),
    ],
  )
}

async function simulatedTable(): Promise<void> {
  const scenes = [
    ['free-field', 'dipole'],
    ['room', 'stereo'],
    ['car', 'dashboard'],
    ['car', 'ceiling'],
    ['car', 'headrest'],
  ] as const
  const rows = [
    [
      'scene',
      'method',
      'natural, dB',
      'β at centre, dB',
      'β at ±15 mm (unseen), dB',
      'β at ±45 mm (unseen), dB',
      'β at ±60 mm, dB',
    ],
  ]
  for (const [environment, preset] of scenes) {
    const plants = await simulated(environment, preset)
    for (const [method, settings] of [
      ['robust', {}],
      ['robust', { width: 0.25 }],
      ['regularised', {}],
    ] as const) {
      const found = scores(method, settings, plants.slice(0, DESIGN_MM.length), plants)
      const at = (mm: number): number =>
        mean([-mm, mm].map((place) => found[[...DESIGN_MM, ...BETWEEN_MM].indexOf(place)].separationDb))
      rows.push([
        `${environment}, ${preset}`,
        nameOf(method, settings),
        ...fixed(found[0].naturalDb, found[0].separationDb, at(15), at(45), at(60)),
      ])
    }
  }
  printTable('Simulated scenes, designed from 0, ±30 and ±60 mm.', rows)
}

async function speedTable(): Promise<void> {
  const scenes = [await simulated('free-field', 'stereo'), await simulated('room', 'stereo')]
  const scored = (method: MethodName, taps: number) => (plants: Plant[]) =>
    evaluate(designFilters({ method, plants, settings: { taps } }).filters, plants[0], defaultBand(RATE_HZ))
  const jobs: [string, (plants: Plant[]) => unknown, string, number][] = [
    ['regularised, 4096 taps', scored('regularised', 4096), '50', 21],
    ['robust, nine positions, 4096 taps', scored('robust', 4096), '200', 11],
    ['smoothed, 4096 taps', scored('smoothed', 4096), '', 11],
    ['least-squares, 8192 taps', scored('least-squares', 8192), '', 3],
    [
      'suggestions from five positions',
      (plants) => suggestDesigns(measurementsOf(plants.slice(0, 5))),
      '',
      1,
    ],
  ]
  const rows = [['design with its evaluation', 'free field, ms', 'room, ms', 'target, ms']]
  for (const [name, work, target, runs] of jobs) {
    const times: number[] = []
    for (const plants of scenes) times.push(await medianMs(() => work(plants), runs))
    rows.push([name, ...times.map((ms) => ms.toFixed(0)), target])
  }
  printTable('Median times on simulated plants at 48 kHz.', rows)
}

export const benchmark: Benchmark = async ({ dataFolder }) => {
  if (dataFolder) {
    lateralTable(dataFolder)
    roomTables(dataFolder)
  }
  await simulatedTable()
  await speedTable()
}
