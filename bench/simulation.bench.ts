import { loadKemar } from '#main/kemar'
import { designFilters } from '#shared/design/methods'
import { figureOf, sweepMovement } from '#shared/evaluation/movement'
import { simulatedScorer } from '#shared/scoring/simulated-scores'
import { NOMINAL_POSE } from '#shared/geometry'
import { simulatePlant, simulatePlants } from '#shared/simulation/plant'
import { previewPlacement } from '#shared/scoring/placement-preview'
import { sceneOfPairs, sceneProblem } from '#shared/simulation/scenes'
import { evaluate } from '#test/evaluate'
import { type Benchmark, medianMs, printTable } from './support/benchmark'

const RATE_HZ = 48000
const PLAN = { reachM: 0.15, points: 31 }
const CASES = [
  ['free-field', 'stereo'],
  ['room', 'stereo'],
  ['car', 'ceiling'],
  ['car', 'dashboard'],
  ['car', 'ceiling', 'headrest'],
] as const

/** Every fifth point of the map. */
const checked = [-0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15]
const CHECKED_POSES = checked.flatMap((xM) => checked.map((yM) => ({ ...NOMINAL_POSE, xM, yM })))
/** Deeper nulls than this show only where a plant was cut off. */
const DEEPEST_DB = 60

export const benchmark: Benchmark = async () => {
  const head = await loadKemar()
  const speeds = []
  const errors = []
  for (const [environment, ...presets] of CASES) {
    const scene = sceneOfPairs(environment, ...presets)
    const name = `${environment}, ${presets.join(' and ')}`
    const plant = () => simulatePlant(head, scene, NOMINAL_POSE, RATE_HZ)
    const { filters, band } = designFilters({
      method: 'regularised',
      plants: [plant()],
      settings: { taps: 4096 },
    })
    const scorer = () => simulatedScorer({ head, scene }, { filters }, band)

    const poses = CHECKED_POSES.filter((pose) => !sceneProblem(scene, pose))
    const start = performance.now()
    const exact = simulatePlants(head, scene, poses, RATE_HZ).map((each) => evaluate(filters, each, band))
    const plainMs = ((performance.now() - start) * PLAN.points ** 2) / poses.length
    const times = [
      await medianMs(plant, 3),
      await medianMs(() => previewPlacement(head, scene), 3),
      await medianMs(() => sweepMovement(scorer(), PLAN), 3),
    ]
    speeds.push([name, ...[...times, plainMs].map((ms) => ms.toFixed(0))])

    const scores = poses.map(scorer())
    const worstDb = (figure: 'effectiveDb' | 'separationDb' | 'colourationDb') =>
      Math.max(
        ...scores.map((score, index) =>
          Math.abs(
            Math.min(DEEPEST_DB, figureOf(score, figure)) - Math.min(DEEPEST_DB, exact[index][figure]),
          ),
        ),
      ).toFixed(2)
    errors.push([name, worstDb('effectiveDb'), worstDb('separationDb'), worstDb('colourationDb')])
  }
  printTable(
    'Simulator at 48 kHz, in ms. The map is 31 × 31 with its sideways and rotation lines, for 4096 taps.',
    [['scene', 'one plant', 'placement preview', 'map', 'map from whole plants (scaled)'], ...speeds],
  )
  printTable('Largest difference in dB between the map and scoring whole plants, at up to 49 positions', [
    ['scene', 'effective', 'β', 'σ'],
    ...errors,
  ])
}
