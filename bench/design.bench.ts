import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { loadKemar } from '#main/kemar'
import { designFilters, type MethodName } from '#shared/design/methods'
import { defaultBand, type Indices } from '#shared/evaluation/indices'
import { readHrirSet } from '#shared/formats/sofa/index'
import { NOMINAL_POSE } from '#shared/geometry'
import { suggestDesigns } from '#shared/suggestions/suggest'
import type { SettingValues } from '#shared/settings'
import { warmedPlant } from '#shared/signal/air-temperature'
import type { HrirSet } from '#shared/signal/hrir-set'
import { type Plant, selectLoudspeakers } from '#shared/signal/paths'
import { simulatePlants } from '#shared/simulation/plant'
import type { EnvironmentName } from '#shared/simulation/scenes'
import { evaluate } from '#test/evaluate'
import { DESIGN_MM, iosrFile, kemarFile, LATERAL_MM, mean, passingCm } from '#test/lateral'
import { measurementsOf } from '#test/many-loudspeakers'
import { type Benchmark, medianMs, printTable, readPaths } from './support/benchmark'

const RATE_HZ = 48000
const FULL_BAND = { lowHz: 100, highHz: 20000 }
const CENTRE = LATERAL_MM.indexOf(0)
/** The layout of the four-loudspeaker measurements. */
const FOUR_DEG = [30, -30, 110, -110]
const SIXTEEN_DEG = [30, 110, 10, 50, 70, 90, 135, 160].flatMap((deg) => [deg, -deg])

type Row = readonly [MethodName, SettingValues]

const fixed = (...values: number[]): string[] => values.map((value) => value.toFixed(1))
const nameOf = (method: MethodName, settings: SettingValues): string =>
  [method, ...Object.entries(settings).map(([key, value]) => `${key}=${value}`)].join(' ')
const mainPair = (plants: readonly Plant[]): Plant[] =>
  plants.map((plant) => selectLoudspeakers(plant, [0, 1]))

function scores([method, settings]: Row, from: Plant[], on: Plant[]): Indices[] {
  const { filters, band } = designFilters({ method, settings, plants: from })
  return on.map((plant) => evaluate(filters, plant, band))
}

/** Loudspeakers 1.4 m from a head that stands at each of `placesMm` to the left. */
function simulated(
  head: HrirSet,
  environment: EnvironmentName,
  azimuthsDeg: number[],
  placesMm: number[],
): Plant[] {
  const loudspeakers = azimuthsDeg.map((deg) => {
    const angle = (deg * Math.PI) / 180
    return { name: `${deg}°`, place: { xM: 1.4 * Math.cos(angle), yM: 1.4 * Math.sin(angle), zM: 0 } }
  })
  const poses = placesMm.map((mm) => ({ ...NOMINAL_POSE, yM: mm / 1000 }))
  return simulatePlants(head, { environment, loudspeakers }, poses, RATE_HZ)
}

/** `all` holds a plant for each of `LATERAL_MM`. */
function lateralRows(label: string, all: Plant[], rows: readonly Row[]): string[][] {
  const from = DESIGN_MM.map((mm) => all[LATERAL_MM.indexOf(mm)])
  return rows.map((row) => {
    const found = scores(row, from, all)
    const { effectiveDb, weakestBandDb, separationDb, boostDb } = found[CENTRE]
    const widthsCm = [10, 15].map((levelDb) => passingCm(found, 'effectiveDb', levelDb))
    const colourationDb = mean(found.map((each) => each.colourationDb))
    const figures = [
      effectiveDb,
      weakestBandDb,
      ...widthsCm,
      separationDb,
      passingCm(found, 'separationDb', 10),
    ]
    return [label, nameOf(...row), ...fixed(...figures, colourationDb, boostDb)]
  })
}

async function lateralTable(data: string): Promise<void> {
  const [pair, four] = ['kemar-lateral', 'kemar-four'].map((set) =>
    LATERAL_MM.map((mm) => readPaths(kemarFile(data, mm, set))),
  )
  const listen = await readHrirSet(
    readFileSync(join(data, 'formats', 'sofa', 'LISTEN_1002_IRC_1002_C_HRIR.sofa')),
  )
  const unseen = simulated(listen, 'free-field', FOUR_DEG, LATERAL_MM)
  const robust = ['robust', {}] as const
  printTable('Designed from 0, ±30 and ±60 mm and scored at 61 places. Each passing place counts 5 mm.', [
    [
      'plants',
      'design',
      'effective, dB',
      'weakest band, dB',
      'over 10 dB, cm',
      'over 15 dB, cm',
      'β, dB',
      'β over 10 dB, cm',
      'mean σ, dB',
      'boost, dB',
    ],
    ...lateralRows('KEMAR, pair', pair, [
      robust,
      ['robust', { width: 1 }],
      ['regularised', {}],
      ['smoothed', {}],
      ['robust', { ...FULL_BAND, maxBoostDb: 18 }],
      ['least-squares', { ...FULL_BAND, taps: 273, delaySamples: 38 }],
    ]),
    ...lateralRows('KEMAR, four', four, [robust]),
    ...lateralRows('LISTEN 1002, pair, simulated', mainPair(unseen), [robust, ['smoothed', {}]]),
    ...lateralRows('LISTEN 1002, four, simulated', unseen, [robust]),
  ])
}

function roomTables(data: string): void {
  const rows = ['plant.wav', 'plant-four.wav'].flatMap((file) => {
    const plant = readPaths(data, 'room-bbc', file)
    const inAir = [0, -1.5, 1.5].map((warmerC) => warmedPlant(plant, warmerC))
    return [{}, { taps: 8192 }, { taps: 8192, temperatureToleranceC: 2 }].map((settings) => {
      const [same, ...other] = scores(['regularised', settings], [plant], inAir)
      const otherDb = Math.min(...other.map((each) => each.effectiveDb))
      const figures = [same.effectiveDb, otherDb, same.separationDb, same.colourationDb, same.boostDb]
      return [String(plant.paths.length), nameOf('regularised', settings), ...fixed(...figures)]
    })
  })
  printTable('room-bbc, predicted on design data.', [
    ['loudspeakers', 'design', 'effective, dB', 'at the worse of ±1.5 °C, dB', 'β, dB', 'σ, dB', 'boost, dB'],
    ...rows,
  ])
  const turns = [0, -10, 10, -5, 5].map((deg) => readPaths(iosrFile(data, deg)))
  printTable('room-iosr, 200 Hz to 7 kHz: designed from 0 and ±10°, and scored on ±5°.', [
    ['design', 'effective at 0°, dB', 'at the worse of ±5°, dB'],
    ...(['robust', 'regularised', 'smoothed'] as const).map((method) => {
      const [centre, , , ...unseen] = scores([method, {}], turns.slice(0, 3), turns).map(
        (each) => each.effectiveDb,
      )
      return [method, ...fixed(centre, Math.min(...unseen))]
    }),
  ])
}

async function speedTable(): Promise<void> {
  const head = await loadKemar()
  const sixteen = simulated(head, 'free-field', SIXTEEN_DEG, DESIGN_MM)
  const scenes = [sixteen, simulated(head, 'room', SIXTEEN_DEG, DESIGN_MM)]
  const scored = (method: MethodName, taps: number) => (plants: Plant[]) =>
    evaluate(designFilters({ method, plants, settings: { taps } }).filters, plants[0], defaultBand(RATE_HZ))
  const jobs: [string, number, (plants: Plant[]) => unknown, number][] = [
    ['regularised', 2, scored('regularised', 4096), 11],
    ['smoothed', 2, scored('smoothed', 4096), 11],
    ['least-squares, 8192 taps', 2, scored('least-squares', 8192), 3],
    ['robust', 2, scored('robust', 4096), 5],
    ['robust', 4, scored('robust', 4096), 5],
    ['robust', 16, scored('robust', 4096), 1],
    ['suggestions', 2, (plants) => suggestDesigns(measurementsOf(plants)), 1],
  ]
  const rows = [['design with its evaluation', 'loudspeakers', 'free field, ms', 'room, ms']]
  for (const [name, count, work, runs] of jobs) {
    const times: number[] = []
    for (const scene of scenes) {
      const plants = scene.map((plant) => selectLoudspeakers(plant, [...Array(count).keys()]))
      times.push(await medianMs(() => work(plants), runs))
    }
    rows.push([name, String(count), ...times.map((ms) => ms.toFixed(0))])
  }
  const peakMb = (process.resourceUsage().maxRSS / 1024).toFixed(0)
  printTable(`Median times for five simulated positions at 48 kHz. The process peaked at ${peakMb} MB.`, rows)
}

export const benchmark: Benchmark = async ({ dataFolder }) => {
  await speedTable()
  if (dataFolder) {
    await lateralTable(dataFolder)
    roomTables(dataFolder)
  }
}
