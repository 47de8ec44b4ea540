import { join } from 'node:path'
import { SWEET_SPOT_DB } from '#shared/evaluation/sweet-spot'

export const LATERAL_MM = Array.from({ length: 61 }, (_, index) => 5 * index - 150)
export const DESIGN_MM = [0, -30, 30, -60, 60]

const signed = (value: number, digits: number) =>
  (value < 0 ? '-' : '+') + String(Math.abs(value)).padStart(digits, '0')
export const kemarFile = (data: string, mm: number, set = 'kemar-lateral') =>
  join(data, set, `y${signed(mm, 3)}mm.wav`)
export const iosrFile = (data: string, deg: number) => join(data, 'room-iosr', `yaw${signed(deg, 2)}.wav`)

export const mean = (values: readonly number[]) => values.reduce((a, b) => a + b) / values.length

/** Between the outermost of the unbroken run of passing places, one score for each of `LATERAL_MM`. No interpolation. */
export function strictWidthCm(scores: readonly { separationDb: number }[]) {
  const [right, left] = [-1, 1].map((step) => {
    let index = LATERAL_MM.indexOf(0)
    while (scores[index].separationDb > SWEET_SPOT_DB && scores[index + step]?.separationDb > SWEET_SPOT_DB)
      index += step
    return LATERAL_MM[index]
  })
  return (left - right) / 10
}

/** The unbroken run of places round the centre at which a figure is above `levelDb`. Each place counts 5 mm. */
export function passingCm<Key extends string>(
  scores: readonly Record<Key, number>[],
  key: Key,
  levelDb: number,
) {
  const centre = LATERAL_MM.indexOf(0)
  const fails = (index: number) => !(scores[index]?.[key] > levelDb)
  let [first, end] = [centre, centre]
  while (!fails(end)) end++
  while (end > centre && !fails(first - 1)) first--
  return (end - first) / 2
}
