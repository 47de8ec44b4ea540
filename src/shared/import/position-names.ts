import { metresPerUnit } from '../formats/headings'
import { NOMINAL_POSE, type Pose, poseGapM, poseSchema } from '../geometry'
import { type NamedPose, POSITION_PRESETS } from '../rig/position-presets'
import { leastBy } from '../signal/statistics'

const NUMBER = '[ _=]?([+-]?\\d+(?:\\.\\d+)?)'

/** What the names of a position's files have in common, in whole words and without extensions. */
export function stemOf(names: readonly string[]): string {
  const [first, ...others] = names.map((name) => name.replace(/\.[a-z][a-z0-9]*$/i, '').split(/(?=[ _])/))
  return first
    .filter((word) => others.every((words) => words.includes(word)))
    .join('')
    .replace(/^[ _]+/, '')
}

/** Reads names such as `y+025mm`, `x-5cm_z2cm` and `yaw-10`. An offset counts only with its unit. */
export function poseInName(name: string): Pose | undefined {
  const given: Record<string, number> = {}
  for (const axis of ['x', 'y', 'z']) {
    const found = new RegExp(`(?<![a-z])${axis}${NUMBER} ?(mm|cm|m)(?![a-z])`).exec(name.toLowerCase())
    if (found) given[`${axis}M`] = Number((Number(found[1]) * (metresPerUnit(found[2]) ?? 1)).toFixed(6))
  }
  const yaw = new RegExp(`(?<![a-z])yaw${NUMBER}`, 'i').exec(name)
  if (yaw) given.yawDeg = Number(yaw[1])
  return Object.keys(given).length > 0 ? poseSchema.safeParse({ ...NOMINAL_POSE, ...given }).data : undefined
}

/** A position of any preset, so that its name still brings its offsets once a session has let it go. */
export function presetNamed(name: string | undefined): NamedPose | undefined {
  const presets = Object.values(POSITION_PRESETS).flatMap(({ positions }) => positions)
  return presets.find((position) => position.name === name)
}

/** The first of the poses that are nearest to the centre, or 0 if there are none. */
export function nominalIndexOf(poses: readonly Pose[]): number {
  return leastBy([...poses.keys()], (index) => poseGapM(poses[index], NOMINAL_POSE)) ?? 0
}
