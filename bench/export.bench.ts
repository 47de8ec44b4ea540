import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { loadKemar } from '#main/kemar'
import { designFilters } from '#shared/design/methods'
import { defaultBand } from '#shared/evaluation/indices'
import { exportPaths } from '#shared/export/export-paths'
import { shorten } from '#shared/export/shorten'
import type { Subject } from '#shared/export/target'
import type { TargetName } from '#shared/export/targets'
import { packText } from '#shared/formats/byte-packing'
import { NOMINAL_POSE } from '#shared/geometry'
import { assemble, offerOf } from '#shared/import/plants'
import { readSource } from '#shared/import/source'
import { gainToDb } from '#shared/signal/decibels'
import { pairPaths, PATH_NAMES, type PathName } from '#shared/signal/pair'
import { cropPaths, type PathSet } from '#shared/signal/paths'
import { resamplePaths } from '#shared/signal/resample'
import { simulatePlant } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { evaluate } from '#test/evaluate'
import { responseAt } from '#test/exports'
import { playedErrorDb, PLAYERS } from '#test/players'
import { rewText } from '#test/rew'
import { asFilters, asymmetricPaths, differentPaths } from '#test/signals'
import { type Benchmark, inScratchFolder, printTable, readPaths } from './support/benchmark'

const FILTERS = asymmetricPaths({ length: 2777, tail: 0.1 })
const RATES_HZ = [8000, 32000, 44100, 88200, 96000, 192000]

const subjectOf = (set: PathSet): Subject => ({
  name: 'filters',
  set: asFilters(set),
  createdAt: new Date().toISOString(),
})

async function playerRow(player: (typeof PLAYERS)[number]): Promise<string[]> {
  const [filters, outputs] = [differentPaths('filters', 3, 2777), [4, 1, 3]]
  const { files, steps, figures } = await exportPaths(
    { ...subjectOf(filters), outputs },
    player.format as TargetName,
  )
  const commands = steps.flatMap(({ command }) => command ?? [])
  const error = await inScratchFolder((folder) => {
    for (const { name, bytes } of files) writeFileSync(join(folder, name), bytes)
    return playedErrorDb(player, commands[player.step], folder, filters, {
      outputs,
      attenuationDb: figures.attenuationDb ?? 0,
    })
  }).then(
    (db) => db.toFixed(1),
    () => `did not run; needs ${player.needs.join(', ')}`,
  )
  return [player.label, error]
}

async function rateRow(rate: number): Promise<(string | number)[]> {
  const original = cropPaths(FILTERS, 20, 2757)
  const { set } = await exportPaths(subjectOf(original), 'wav', { rate })
  const levelDb = (set: PathSet, name: PathName): number =>
    gainToDb(Math.hypot(...responseAt(pairPaths(set)[name], 1000, set.sampleRateHz)))
  return [
    rate,
    Math.max(...PATH_NAMES.map((name) => Math.abs(levelDb(set, name) - levelDb(original, name)))).toFixed(5),
  ]
}

/** One response under four start times, as REW would export it, and the worst error of the delays between them. */
async function alignmentRow(fraction: number): Promise<(string | number)[]> {
  const delays = [0, 1, 2, 3].map((path) => path * (7 + fraction))
  const texts = delays.map((delay) =>
    rewText(pairPaths(FILTERS).LL, { startSeconds: delay / 48000 - 0.01, normalised: true }),
  )
  const sources = await Promise.all(texts.map((text) => readSource({ name: 'path', bytes: packText(text) })))
  const paths = pairPaths(assemble(await offerOf(sources, {}), {}).positions[0].plant)
  const errors = [200, 1000, 12000].flatMap((hz) => {
    const [first, ...others] = PATH_NAMES.map((name, n) => responseAt(paths[name], hz, 48000, delays[n]))
    const angles = others.map(([re, im]) =>
      Math.atan2(im * first[0] - re * first[1], re * first[0] + im * first[1]),
    )
    return angles.map((angle) => (Math.abs(angle) * 48000) / (2 * Math.PI * hz))
  })
  return [fraction, Math.max(...errors).toExponential(1)]
}

async function windowRow(label: string, plant: PathSet): Promise<string[]> {
  const { filters } = designFilters({ method: 'regularised', plants: [plant] })
  const band = defaultBand(plant.sampleRateHz)
  const fastPlant = resamplePaths(plant, 96000)
  const versions = [
    shorten(resamplePaths(filters, 96000), 1024).set,
    (await exportPaths(subjectOf(filters), 'minidsp')).set,
    (await exportPaths(subjectOf(filters), 'minidsp', {}, { plant, basis: 'design-data' })).set,
  ]
  const figures = [evaluate(filters, plant, band), ...versions.map((set) => evaluate(set, fastPlant, band))]
  return [label, ...figures.map(({ effectiveDb }) => effectiveDb.toFixed(1))]
}

export const benchmark: Benchmark = async ({ dataFolder }) => {
  const players = []
  for (const player of PLAYERS) players.push(await playerRow(player))
  printTable('Six different filters of 2777 taps, on outputs 4, 1 and 3, against direct convolution', [
    ['Player', 'Error (dB)'],
    ...players,
  ])

  printTable('Gain at 1 kHz after resampling from 48 kHz, worst path', [
    ['Rate (Hz)', 'Change (dB)'],
    ...(await Promise.all(RATES_HZ.map(rateRow))),
  ])

  printTable('REW exports aligned by their start times, at 200 Hz, 1 and 12 kHz', [
    ['Fraction of a sample', 'Error (samples)'],
    ...(await Promise.all([0.1, 0.37, 0.5].map(alignmentRow))),
  ])

  const car = sceneOfPairs('car', 'ceiling')
  const plants = new Map([['Simulated car', simulatePlant(await loadKemar(), car, NOMINAL_POSE, 48000)]])
  if (dataFolder) {
    plants.set('KEMAR, free field', readPaths(dataFolder, 'kemar-lateral', 'y+000mm.wav'))
    plants.set('BBC room', readPaths(dataFolder, 'room-bbc', 'plant.wav'))
  }
  printTable(
    'Effective separation (dB, on design data) of regularised filters cut to a miniDSP: 1024 taps at 96 kHz',
    [
      ['Plant', 'Uncut', 'Window of most energy', 'Export without the plant', 'Export with the plant'],
      ...(await Promise.all([...plants].map(([label, plant]) => windowRow(label, plant)))),
    ],
  )
}
