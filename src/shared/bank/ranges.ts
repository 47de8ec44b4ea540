import { METRES_PER_DEGREE } from '../geometry'
import type { PoseGrid } from './bank'

/** The words for x, y, z and yaw, with the unit in which each is shown and the metres of pose space in one unit. */
const COORDINATES = [
  { name: 'forward', unit: ' mm', metres: 0.001 },
  { name: 'sideways', unit: ' mm', metres: 0.001 },
  { name: 'up', unit: ' mm', metres: 0.001 },
  { name: 'turning', unit: '°', metres: METRES_PER_DEGREE },
] as const
const SLANTING = { name: 'slanting', unit: ' mm', metres: 0.001 }

/** One phrase for each direction that a bank follows, as in "sideways −150 to 150 mm". */
export function rangesOf({ axes, borrows }: PoseGrid): string[] {
  const ranges = axes.map(({ direction, ticksM }) => {
    const upright = direction.findIndex((part) => Number(part.toFixed(6)) === 1)
    const { name, unit, metres } = COORDINATES[upright] ?? SLANTING
    const [from, to] = [ticksM[0], ticksM[ticksM.length - 1]].map((tick) =>
      String(Math.round(tick / metres)).replace('-', '−'),
    )
    return `${name} ${from} to ${to}${unit}`
  })
  // The measured poses of a cross span a diamond, whose box the ranges are.
  const caveat = 'but not all at once: the more of one, the less of another'
  return borrows.some(Boolean) ? [...ranges, caveat] : ranges
}

export const HELD_REMARK = 'Beyond the measured poses it holds the filters of the nearest edge.'
