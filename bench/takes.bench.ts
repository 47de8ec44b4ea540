import { spawnSync } from 'node:child_process'
import { medianOf } from '#shared/signal/statistics'
import { type Benchmark, printTable } from './support/benchmark'
import { FAULTS } from './support/faulty-takes'
import {
  isOverrated,
  isWarnedOf,
  isWronglyRefused,
  judgeTake,
  type Outcome,
  truePlants,
} from './support/judged-takes'

const TAKES_OF_EACH_FAULT = 17
const CLEAN_TAKES = 28
const FIRST_SEED = 1

const count = (outcomes: readonly Outcome[], test: (outcome: Outcome) => boolean) =>
  outcomes.filter(test).length

export const benchmark: Benchmark = async ({ dataFolder }) => {
  const plants = await truePlants(dataFolder)
  const truths = Object.values(plants)
  const kinds = Object.keys(FAULTS).filter(
    (kind) => !(/MP3|AAC/.test(kind) && spawnSync('ffmpeg', ['-version']).error),
  )
  const byKind = kinds.map((kind, index) =>
    Array.from({ length: kind === 'none' ? CLEAN_TAKES : TAKES_OF_EACH_FAULT }, (_, n) =>
      judgeTake(kind, truths[(n + index) % truths.length], FIRST_SEED + 100 * index + n),
    ),
  )
  const rows = byKind.map((outcomes) => {
    // Above 40 dB the true figure is lost in what the filters leave anyway.
    const gaps = outcomes
      .filter((each) => each.accepted && each.trueDb < 40)
      .map((each) => each.statedDb - each.trueDb)
    const counts = [(each: Outcome) => !each.accepted, isOverrated, isWronglyRefused].map((test) =>
      count(outcomes, test),
    )
    return [outcomes[0].kind, outcomes.length, ...counts, gaps.length > 0 ? medianOf(gaps).toFixed(1) : '']
  })
  printTable(
    `Simulated faults at random strengths, with up to ±300 ppm of drift, on: ${Object.keys(plants).join('; ')}`,
    [
      ['fault', 'takes', 'refused', 'overrated', 'wrongly refused', 'stated less true separation, median dB'],
      ...rows,
    ],
  )
  const share = (outcomes: readonly Outcome[], test: (outcome: Outcome) => boolean) =>
    `${count(outcomes, test)} of ${outcomes.length} (${((100 * count(outcomes, test)) / outcomes.length).toFixed(1)} %)`
  printTable('The three shares', [
    ['takes that were', 'share'],
    [
      'overrated: accepted, yet over 6 dB below the lesser of the stated figure and 30 dB',
      share(byKind.flat(), isOverrated),
    ],
    ['wrongly refused: plain division gives 25 dB', share(byKind.flat(), isWronglyRefused)],
    ['clean, yet warned of', share(byKind[0], isWarnedOf)],
  ])
}
