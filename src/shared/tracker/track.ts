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

/** A track for live sound, which has no end, is judged by what it does in this long. */
const LISTENING_SECONDS = 60
/** Milliseconds make a track a thousand times too long. A hundredth of that still shows in a short track. */
const DOUBTFUL_LENGTH_RATIO = 10

/** Says so if the track's times leave the head all but still for as long as the sound lasts. */
export function trackWarnings(track: Track, soundSeconds = LISTENING_SECONDS): string[] {
  if (track.length < 2) return []
  const [start, end] = [track[0].timeSeconds, track[track.length - 1].timeSeconds]
  const span = `The track's times run from ${Number(start.toFixed(2))} to ${Number(end.toFixed(2))} s`
  if (start >= soundSeconds || end <= 0)
    return [
      `${span}, and the head stands still outside them. Count them in seconds from the start of the sound.`,
    ]
  // A tracker reports many times a second.
  const longSteps = track.filter(
    ({ timeSeconds }, row) => row > 0 && timeSeconds - track[row - 1].timeSeconds >= 1,
  )
  const isSparse = 2 * longSteps.length > track.length - 1
  return isSparse && end > DOUBTFUL_LENGTH_RATIO * soundSeconds
    ? [`${span}, so the head hardly moves. If they are milliseconds, name their column time_ms.`]
    : []
}
