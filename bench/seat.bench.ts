import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { loadKemar } from '#main/kemar'
import { readPlaceTable } from '#shared/formats/pose-table'
import { writeWav } from '#shared/formats/wav'
import { NOMINAL_POSE, type Pose } from '#shared/geometry'
import { POSITION_PRESETS } from '#shared/rig/position-presets'
import { designAndAssess, type MethodChoice } from '#shared/scoring/measurements'
import { energyOf } from '#shared/signal/audio'
import { powerToDb } from '#shared/signal/decibels'
import { ifft, nextPowerOfTwo } from '#shared/signal/fft'
import { cascade, spectraOf } from '#shared/signal/path-spectra'
import { type FilterSet, lengthOf, pathsToAudio, type Plant, selectLoudspeakers } from '#shared/signal/paths'
import { peakIndex } from '#shared/signal/statistics'
import { simulatePlants } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { evaluate } from '#test/evaluate'
import { mean } from '#test/lateral'
import { misplaced, seatMeasurements, seatPoses, trueSeatedDb } from '#test/seat'
import { type Benchmark, medianMs, printTable, readPaths } from './support/benchmark'

const RATE_HZ = 48000
const { centre, lateral, star } = POSITION_PRESETS
const TAKES = { 'one take': centre.positions, line: lateral.positions, star: star.positions }
const FOUR = [0, 1, 2, 3]
/** Sound that comes more than this before the peak is not masked by it. */
const PRE_ECHO_S = 0.002

const fixed = (...values: number[]): string[] => values.map((value) => value.toFixed(1))

/** The share of the left ear's response to the left input that comes early. */
function earlyShare(filters: FilterSet, plant: Plant): number {
  const size = nextPowerOfTwo(lengthOf(filters) + lengthOf(plant))
  const response = ifft(cascade(spectraOf(plant, size), spectraOf(filters, size))[0][0])
  const end = Math.max(0, peakIndex(response) - Math.round(PRE_ECHO_S * RATE_HZ))
  return energyOf(response.subarray(0, end)) / energyOf(response)
}

async function carTable(): Promise<void> {
  const [head, scene] = [await loadKemar(), sceneOfPairs('car', 'ceiling', 'headrest')]
  const plantsAt = (poses: readonly Pose[]): Plant[] => simulatePlants(head, scene, poses, RATE_HZ)
  const seat = plantsAt(seatPoses(48))
  const measure = (takes: keyof typeof TAKES, used: number[]) =>
    seatMeasurements(
      plantsAt(TAKES[takes]).map((plant) => selectLoudspeakers(plant, used)),
      TAKES[takes],
      used.map((index) => scene.loudspeakers[index].place),
      'KEMAR',
    )
  const cases = [
    ['ceiling', [0, 1], 'one take', 'seated'],
    ['headrest', [2, 3], 'one take', 'seated'],
    ['all four', FOUR, 'one take', 'seated'],
    ['all four', FOUR, 'line', 'seated'],
    ['all four', FOUR, 'star', 'seated'],
    ['all four', FOUR, 'line', 'robust'],
    ['all four', FOUR, 'star', 'robust'],
  ] as const
  const rows = cases.map(([name, used, takes, method]) => {
    const { design, seated, indices } = designAndAssess(measure(takes, [...used]), { method, settings: {} })
    const { filters, band } = design
    const own = (plants: Plant[]): Plant[] => plants.map((plant) => selectLoudspeakers(plant, used))
    const edges = Object.entries(seated.sweetSpot ?? {}).flatMap(([axis, { from, to }]) =>
      [from, to].map((way) => ({ ...NOMINAL_POSE, [axis]: way })),
    )
    const edgesDb = own(plantsAt(edges)).map((plant) => evaluate(filters, plant, band).effectiveDb)
    return [
      `${name}, ${takes}, ${method}`,
      ...fixed(trueSeatedDb(filters, own(seat), band), seated.effectiveDb, indices[0].colourationDb),
      ...fixed(mean(own(seat).map((plant) => evaluate(filters, plant, band).colourationDb))),
      ...fixed(powerToDb(mean(own(seat).map((plant) => earlyShare(filters, plant))))),
      ...fixed(Math.min(...edgesDb), Math.min(...edgesDb.slice(4, 6))),
    ]
  })
  printTable(
    'KEMAR in the simulated car, for the measured head. The truth is the mean over 48 poses. All in dB.',
    [
      ['design', 'true', 'stated', 'σ, centre', 'σ, moving', 'pre-echo', 'worst stated edge', 'in height'],
      ...rows,
    ],
  )

  const measurements = measure('star', FOUR)
  // A worker gets a fresh copy too, so nothing is remembered from the run before.
  const times = []
  for (const method of ['seated', 'robust'] as const)
    times.push([
      method,
      (
        await medianMs(() => designAndAssess(structuredClone(measurements), { method, settings: {} }), 7)
      ).toFixed(0),
    ])
  printTable('Four loudspeakers and seven positions in that car, designed and scored.', [
    ['method', 'median, ms'],
    ...times,
  ])
}

const LAYOUTS = {
  '±5°': '5,-5',
  '±30°': '30,-30',
  '±30°, ±40°': '30,-30,40,-40',
  '±30°, ±110°': '30,-30,110,-110',
  'also ±60°, ±150°': '30,-30,110,-110,60,-60,150,-150',
}

/** The scorer that comes with the public data moves 48 measured people, and shares no code with ours. */
function peopleTable(dataFolder: string): void {
  const folder = mkdtempSync(join(tmpdir(), 'seat-'))
  const tool = (...args: string[]): string =>
    String(execFileSync(join(dataFolder, '..', 'tools', 'seat'), args))
  const choice: MethodChoice = { method: 'seated', settings: {} }
  const rows = Object.entries(LAYOUTS).flatMap(([name, azimuths], index) =>
    (index < 3 ? [[]] : [[], ['--room']]).map((walls) => {
      const layout = ['--azimuths', azimuths, ...walls]
      tool('takes', folder, ...layout)
      const plant = readPaths(folder, '00.wav')
      const places = readPlaceTable(readFileSync(join(folder, 'places.csv'), 'utf8'), plant.paths.length)
      const [right, wrong] = [0, 10].map((wrongDeg) => {
        const made = designAndAssess(
          seatMeasurements([plant], centre.positions, misplaced(places, wrongDeg)),
          choice,
        )
        writeFileSync(join(folder, 'filters.wav'), writeWav(pathsToAudio(made.design.filters)))
        return { ...made, truth: JSON.parse(tool('score', join(folder, 'filters.wav'), ...layout)) }
      })
      const { truth, seated, indices } = right
      const figures = [truth.naturalSeatedDb, truth.seatedDb, seated.effectiveDb, wrong.truth.seatedDb]
      return [
        name + (walls.length > 0 ? ', walls' : ''),
        ...fixed(...figures, indices[0].colourationDb, indices[0].boostDb),
      ]
    }),
  )
  rmSync(folder, { recursive: true })
  printTable('Seated filters from one take of a dummy, on 48 people. All in dB.', [
    ['loudspeakers', 'plain stereo', 'true', 'stated', 'places 10° wrong', 'σ on the dummy', 'boost'],
    ...rows,
  ])
}

export const benchmark: Benchmark = async ({ dataFolder }) => {
  await carTable()
  if (dataFolder) peopleTable(dataFolder)
}
