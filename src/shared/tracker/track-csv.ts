import { POSE_QUANTITIES, poseIn } from '../formats/pose-table'
import { readQuantities } from '../formats/quantity-table'
import { decodeText } from '../formats/text'
import { Refusal } from '../refusal'
import type { Track } from './track'

/** No sound lasts a day, so a track that starts later than this has the times of a clock. */
const LATEST_START_SECONDS = 86_400
/** A clock that counts from 1970 shows 1e9 to 1e10 seconds until the year 2286, so its size tells a smaller unit. */
const CLOCK_SECONDS = { low: 1e9, high: 1e10 }
const CLOCK_UNITS_SECONDS = [1e-3, 1e-6, 1e-9]

/** Reads rows of time, x, y, z and yaw. Two rows with one time make a jump. A clock's times count from the first row. */
export function readTrack(bytes: Uint8Array): Track {
  const rows = readQuantities(decodeText(bytes), ['time', ...POSE_QUANTITIES])
  const times = rows.map(({ values: [time] }) => time)
  const origin = times[0] > LATEST_START_SECONDS ? times[0] : 0
  const isDate = (seconds: number): boolean => seconds >= CLOCK_SECONDS.low && seconds < CLOCK_SECONDS.high
  const unitSeconds = CLOCK_UNITS_SECONDS.find((unit) => isDate(origin * unit)) ?? 1
  return rows.map((row, index) => {
    if (index > 0 && times[index] < times[index - 1]) {
      throw new Refusal(
        `Line ${row.line}: the time falls from ${times[index - 1]} to ${times[index]} s. Sort the rows by time.`,
      )
    }
    return { timeSeconds: (times[index] - origin) * unitSeconds, pose: poseIn(row) }
  })
}
