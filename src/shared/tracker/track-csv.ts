import { decodeText } from '../formats/text'
import { Refusal } from '../refusal'
import { readPoseTable } from '../formats/pose-table'
import type { Track } from './track'

/** Reads rows of time, x, y, z and yaw. Two rows with one time make a jump. */
export function readTrack(bytes: Uint8Array): Track {
  const rows = readPoseTable(decodeText(bytes), ['time'])
  return rows.map(({ line, leading: [timeSeconds], pose }, index) => {
    const [earlierSeconds] = rows[Math.max(0, index - 1)].leading
    if (timeSeconds < earlierSeconds) {
      throw new Refusal(
        `Line ${line}: the time falls from ${earlierSeconds} to ${timeSeconds} s. Sort the rows by time.`,
      )
    }
    return { timeSeconds, pose }
  })
}
