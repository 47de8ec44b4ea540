import type { Pose } from '../geometry'

/** A recorded movement of the head. There is at least one row, and the times never fall. */
export type Track = readonly { readonly timeSeconds: number; readonly pose: Pose }[]

/** Gives the pose at any time: linear between rows, and held outside them. The answer is the same object every time. */
export function trackReader(track: Track): (timeSeconds: number) => Pose {
  const pose = { ...track[0].pose }
  let row = 0
  return (timeSeconds) => {
    if (timeSeconds < track[row].timeSeconds) row = 0
    while (row + 1 < track.length && track[row + 1].timeSeconds <= timeSeconds) row++
    const { pose: from, timeSeconds: start } = track[row]
    const { pose: to, timeSeconds: end } = track[Math.min(row + 1, track.length - 1)]
    const share = end > start ? Math.max(0, (timeSeconds - start) / (end - start)) : 0
    const turnDeg = to.yawDeg - from.yawDeg
    const yawDeg = from.yawDeg + share * (turnDeg - 360 * Math.round(turnDeg / 360))
    pose.xM = from.xM + share * (to.xM - from.xM)
    pose.yM = from.yM + share * (to.yM - from.yM)
    pose.zM = from.zM + share * (to.zM - from.zM)
    pose.yawDeg = yawDeg - 360 * Math.round(yawDeg / 360)
    return pose
  }
}
