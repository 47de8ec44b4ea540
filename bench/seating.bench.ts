import { seededRandom } from '#shared/signal/random'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { movedHeads, readSeating } from '#test/seating'
import { type Benchmark, printTable } from './support/benchmark'

const SCENES = {
  'Room, ±30°': sceneOfPairs('room', 'stereo'),
  'Room, 10° span': sceneOfPairs('room', 'dipole'),
  'Car, ceiling': sceneOfPairs('car', 'ceiling'),
  'Car, headrest': sceneOfPairs('car', 'headrest'),
  'Car, dashboard': sceneOfPairs('car', 'dashboard'),
  'Car, ceiling and headrest': sceneOfPairs('car', 'ceiling', 'headrest'),
}
const POSES = 6
const REACH = { metres: 0.015, degrees: 4 }

/** The worst error of the live view's seating, over heads that are moved at random in the plane. */
export const benchmark: Benchmark = async () => {
  const random = seededRandom(1)
  const within = (reach: number): number => (2 * random() - 1) * reach
  const offsets = Array.from({ length: POSES }, () => ({
    xM: within(REACH.metres),
    yM: within(REACH.metres),
    yawDeg: within(REACH.degrees),
  }))
  const rows = []
  for (const [name, scene] of Object.entries(SCENES)) {
    const found = (await movedHeads(scene, offsets)).map((head) => readSeating(head)?.reading.displacement)
    const worst = (axis: 'xM' | 'yM' | 'yawDeg', scale: number): string =>
      found[0]?.[axis] === null
        ? 'not shown'
        : (
            scale * Math.max(...found.map((each, n) => Math.abs((each?.[axis] ?? NaN) - offsets[n][axis])))
          ).toFixed(1)
    rows.push([name, worst('yM', 1000), worst('xM', 1000), worst('yawDeg', 1)])
  }
  printTable(`Seating a simulated head: the worst error of ${POSES} poses`, [
    ['Loudspeakers', 'Sideways, mm', 'Forward, mm', 'Turn, °'],
    ...rows,
  ])
}
