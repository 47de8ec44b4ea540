/** One variable of a search, which runs from −`reach` to `reach`. */
export interface ScanAxis {
  readonly reach: number
  /** The first scan's spacing. It must be narrower than the valley that is looked for. */
  readonly step: number
}

/** The last steps are then a sixteenth of the first, which serves where the cost is dear to work out. */
const USUAL_HALVINGS = 4

/**
 * The point of least cost, where the cost may have many valleys. Each axis is scanned in turn over its whole reach,
 * and then the best point moves by ever smaller steps. Of equally good points the origin wins.
 */
export function scanForLeast(
  costOf: (point: readonly number[]) => number,
  axes: readonly ScanAxis[],
  halvings = USUAL_HALVINGS,
): { point: readonly number[]; cost: number } {
  let point: readonly number[] = axes.map(() => 0)
  let cost = costOf(point)
  function moveTo(axis: number, value: number): boolean {
    if (value === point[axis] || Math.abs(value) > axes[axis].reach) return false
    const next = point.with(axis, value)
    const nextCost = costOf(next)
    if (!(nextCost < cost)) return false
    point = next
    cost = nextCost
    return true
  }
  axes.forEach(({ reach, step }, axis) => {
    const steps = Math.floor(reach / step)
    for (let index = -steps; index <= steps; index++) moveTo(axis, index * step)
  })
  for (let level = 0; level <= halvings; level++) {
    const moveAlong = ({ step }: ScanAxis, axis: number): boolean =>
      [1, -1].some((sign) => moveTo(axis, point[axis] + (sign * step) / 2 ** level))
    while (axes.map(moveAlong).includes(true));
  }
  return { point, cost }
}
