import type { HeadMovement } from '#shared/evaluation/head-movement'
import { seededRandom } from '#shared/signal/random'
import { type Scene, sceneOfPairs } from '#shared/simulation/scenes'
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
const AXES = { yM: 1000, xM: 1000, yawDeg: 1 }

/** Where each head is after it has been moved back by what the live view reads, which is that reading's error. */
async function corrected(scene: Scene, offsets: readonly HeadMovement[]) {
  const readings = (await movedHeads(scene, offsets)).map((head) => readSeating(head).reading.displacement)
  const left = offsets.map((offset, n) =>
    Object.fromEntries(Object.keys(AXES).map((axis) => [axis, offset[axis] - (readings[n][axis] ?? 0)])),
  )
  return { left, isShown: (axis: string) => readings[0][axis] !== null }
}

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
    const once = await corrected(scene, offsets)
    const twice = await corrected(scene, once.left)
    const cells = Object.entries(AXES).map(([axis, scale]) => {
      const worst = ({ left }) => (scale * Math.max(...left.map((pose) => Math.abs(pose[axis])))).toFixed(1)
      return once.isShown(axis) ? `${worst(once)} / ${worst(twice)}` : 'not shown'
    })
    rows.push([name, ...cells])
  }
  printTable(`Seating a simulated head: the worst error of ${POSES} poses, after one reading / after two`, [
    ['Loudspeakers', 'Sideways, mm', 'Forward, mm', 'Turn, °'],
    ...rows,
  ])
}
