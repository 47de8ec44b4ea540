import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { loadKemar } from '#main/kemar'
import { defaultBand } from '#shared/evaluation/indices'
import { readHrirSet } from '#shared/formats/sofa/index'
import { NOMINAL_POSE, pointAt, type Pose } from '#shared/geometry'
import type { HrirSet } from '#shared/signal/hrir-set'
import type { Plant } from '#shared/signal/paths'
import { seededRandom } from '#shared/signal/random'
import { simulatePlants } from '#shared/simulation/plant'
import { type Scene, sceneOfPairs } from '#shared/simulation/scenes'
import { filtersAtPose } from '#shared/bank/mixer'
import { evaluate } from '#test/evaluate'
import { iosrFile, kemarFile } from '#test/lateral'
import { type Benchmark, printTable, readPaths } from './support/benchmark'
import { type Run, runBank } from './support/bank-command'
import { ceilingDb } from './support/tracking-ceiling'

const ERROR_M = 0.005
const ERROR_DEG = 2
const COORDINATES = ['xM', 'yM', 'zM', 'yawDeg'] as const

interface Movement {
  /** The nominal pose comes first. */
  readonly measured: readonly Pose[]
  readonly scored: readonly Pose[]
  /** What the tracker gets wrong, one at a time and to either side. */
  readonly errors: readonly Partial<Pose>[]
}

/** From 0 outwards to both sides. */
const steps = (step: number, reach: number): number[] =>
  Array.from({ length: 1 + (2 * reach) / step }, (_, n) => step * Math.ceil(n / 2) * (n % 2 ? 1 : -1) + 0)
const sideways = (mm: number): Pose => ({ ...NOMINAL_POSE, yM: mm / 1000 })
const turned = (yawDeg: number): Pose => ({ ...NOMINAL_POSE, yawDeg })

const line = (stepMm: number): Movement => ({
  measured: steps(stepMm, 150).map(sideways),
  scored: steps(5, 150).map(sideways),
  errors: [{ yM: ERROR_M }],
})
const turns = (stepDeg: number, reachDeg: number): Movement => ({
  measured: steps(10, reachDeg).map(turned),
  scored: steps(stepDeg, reachDeg).map(turned),
  errors: [{ yawDeg: ERROR_DEG }],
})
const LEANING_AND_TURNING: Movement = {
  measured: [...steps(30, 90).map(sideways), ...steps(10, 20).slice(1).map(turned)],
  scored: steps(21, 42).flatMap((mm) => steps(4.5, 9).map((yawDeg) => ({ ...sideways(mm), yawDeg }))),
  errors: [{ yM: ERROR_M }],
}

const poseOf = (value: (key: (typeof COORDINATES)[number]) => number): Pose => ({
  xM: value('xM'),
  yM: value('yM'),
  zM: value('zM'),
  yawDeg: value('yawDeg'),
})
const SHIFTS = [{ xM: ERROR_M }, { yM: ERROR_M }, { zM: ERROR_M }]
/** The centres of the cells are furthest from all takes. */
const CUBE: Movement = {
  measured: cube(steps(30, 30)),
  scored: cube([-15, 15]),
  errors: SHIFTS,
}

function cube(ticksMm: readonly number[]): Pose[] {
  const ticksM = ticksMm.map((mm) => mm / 1000)
  return ticksM.flatMap((xM) => ticksM.flatMap((yM) => ticksM.map((zM) => ({ xM, yM, zM, yawDeg: 0 }))))
}

/** Twenty poses at random around the nominal one. They are scored halfway from each to the next. */
function scattered(): Movement {
  const random = seededRandom(1)
  const reach = { xM: 0.05, yM: 0.08, zM: 0.03, yawDeg: 15 }
  const poses = Array.from({ length: 20 }, () => poseOf((key) => reach[key] * (2 * random() - 1)))
  return {
    measured: [NOMINAL_POSE, ...poses],
    scored: poses.slice(1).map((pose, n) => poseOf((key) => (pose[key] + poses[n][key]) / 2)),
    errors: [...SHIFTS, { yawDeg: ERROR_DEG }],
  }
}

type Truth = (poses: readonly Pose[]) => Plant[]
const simulated =
  (head: HrirSet, scene: Scene): Truth =>
  (poses) =>
    simulatePlants(head, scene, poses, 48000)

type Case = readonly [name: string, truth: Truth, movement: Movement]

/** Scores what a player mixes from the bank's file on the true plants. */
function row([name, truth, { measured, scored, errors }]: Case, { bank, costs }: Run): (string | number)[] {
  const scores = truth(scored).map((plant, index) => {
    const scoreAt = (pose: Pose): ReturnType<typeof evaluate> =>
      evaluate(filtersAtPose(bank, pose), plant, defaultBand(bank.sampleRateHz))
    const wrong = errors.flatMap((error) =>
      [-1, 1].map(
        (sign) => scoreAt(poseOf((key) => scored[index][key] + sign * (error[key] ?? 0))).effectiveDb,
      ),
    )
    return {
      ...scoreAt(scored[index]),
      wrongDb: Math.min(...wrong),
      fixedDb: scoreAt(measured[0]).effectiveDb,
    }
  })
  const least = (key: keyof (typeof scores)[number]): number => Math.min(...scores.map((each) => each[key]))
  const figures = [
    least('effectiveDb'),
    least('wrongDb'),
    least('fixedDb'),
    Math.max(...scores.map(({ boostDb }) => boostDb)),
  ]
  return [
    name,
    measured.length,
    bank.grid.poses.length,
    ...figures.map((value) => value.toFixed(1)),
    ...costs,
  ]
}

/** The best that any filters can do at the worst place of a line, when they must serve the places 5 mm to both sides. */
function ceilingRow(name: string, truth: Truth): string[] {
  const plants = truth(
    steps(1000 * ERROR_M, 150)
      .toSorted((a, b) => a - b)
      .map(sideways),
  )
  const least = (rippleDb: number): number =>
    Math.min(...plants.slice(2).map((plant, index) => ceilingDb([plants[index], plant], rippleDb)))
  return [name, least(0).toFixed(1), least(3).toFixed(1)]
}

export const benchmark: Benchmark = async ({ dataFolder }) => {
  const kemar = await loadKemar()
  const rear = { left: pointAt(110, 0, 1.4), right: pointAt(-110, 0, 1.4) }
  const [freeField, room] = [sceneOfPairs('free-field', 'stereo'), sceneOfPairs('room', 'stereo', rear)]
  const cases: Case[] = [
    ['simulated room, four, every 30 mm', simulated(kemar, room), line(30)],
    ['simulated room, pair, every 30 mm', simulated(kemar, sceneOfPairs('room', 'stereo')), line(30)],
    [
      'simulated car, four, every 30 mm',
      simulated(kemar, sceneOfPairs('car', 'ceiling', 'headrest')),
      line(30),
    ],
    ['simulated car, ceiling pair, every 30 mm', simulated(kemar, sceneOfPairs('car', 'ceiling')), line(30)],
    ['simulated free field, turns every 10°', simulated(kemar, freeField), turns(1, 20)],
    ['simulated free field, leaning and turning', simulated(kemar, freeField), LEANING_AND_TURNING],
    ['simulated free field, 3 × 3 × 3 places', simulated(kemar, freeField), CUBE],
    ['simulated free field, scattered in four axes', simulated(kemar, freeField), scattered()],
  ]
  const ceilings = []
  if (dataFolder) {
    const lateral =
      (folder: string): Truth =>
      (poses) =>
        poses.map(({ yM }) => readPaths(kemarFile(dataFolder, Math.round(1000 * yM), folder)) as Plant)
    const office: Truth = (poses) =>
      poses.map(({ yawDeg }) => readPaths(iosrFile(dataFolder, yawDeg)) as Plant)
    const [listen, surrey] = await Promise.all(
      ['LISTEN_1002_IRC_1002_C_HRIR.sofa', 'UniS_Anechoic_BRIR_48k.sofa'].map((file) =>
        readHrirSet(readFileSync(join(dataFolder, 'formats/sofa', file))),
      ),
    )
    cases.unshift(
      ['kemar-lateral, every 75 mm', lateral('kemar-lateral'), line(75)],
      ['kemar-lateral, every 30 mm', lateral('kemar-lateral'), line(30)],
      ['kemar-four, every 30 mm', lateral('kemar-four'), line(30)],
      ['room-iosr, every 10°', office, turns(5, 10)],
    )
    cases.push(
      ['LISTEN 1002, simulated free field, every 75 mm', simulated(listen, freeField), line(75)],
      ['LISTEN 1002, simulated free field, turns every 10°', simulated(listen, freeField), turns(1, 20)],
      ['LISTEN 1002, simulated room, four, every 30 mm', simulated(listen, room), line(30)],
      ['Surrey, simulated free field, every 75 mm', simulated(surrey, freeField), line(75)],
      ['Surrey, simulated free field, turns every 10°', simulated(surrey, freeField), turns(1, 20)],
    )
    ceilings.push(
      ceilingRow('LISTEN 1002', simulated(listen, freeField)),
      ceilingRow('Surrey', simulated(surrey, freeField)),
    )
  }
  // All commands run before any is scored, so that their times compare on a machine whose speed drifts.
  const runs: Run[] = []
  for (const [, truth, { measured }] of cases) runs.push(await runBank(truth(measured), measured))
  const rows = cases.map((each, index) => row(each, runs[index]))
  printTable('Banks with default settings: effective separation at the worst place, on the true plants', [
    [
      'case',
      'positions',
      'filter sets',
      'exact pose, dB',
      '5 mm or 2° wrong, dB',
      'nominal filters, dB',
      'highest boost, dB',
      'time, s',
      'processor, s',
      'memory, MB',
    ],
    ...rows,
  ])
  if (ceilings.length === 0) return
  printTable(
    'The most that any filters for a pair keep with the pose 5 mm wrong, in a simulated free field',
    [['head', 'flat at the ears, dB', 'with ±3 dB of ripple, dB'], ...ceilings],
  )
}
