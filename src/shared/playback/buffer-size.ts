/** One block plays while the next is made. */
const FEWEST_BLOCKS = 2
/** A computer that stalls for longer cannot be helped by a buffer that anybody would want. */
const MOST_SECONDS = 0.5
/** The buffer holds this many times the longest wait so far, since the next wait may well be longer. */
const SAFETY = 2
/** After so long a time in which less would have done, the buffer is halved. */
const CALM_SECONDS = 600
/** The start is slow, above all at login, and says little about the day. The buffer is sized afresh by what follows it. */
const TRIAL_SECONDS = { from: 10, to: 30 }

/** The number of blocks that the player keeps ahead of the device. */
interface BufferSize {
  blocks(): number
  /** Takes how many blocks the device had used up before the player could replace them. A gap uses up all. */
  note(usedBlocks: number, playedSeconds: number): void
}

/** It grows at a gap and at a near miss, and shrinks slowly, but never below `leastSeconds`. */
export function createBufferSize(leastSeconds: number, blockSeconds: number): BufferSize {
  const least = Math.max(FEWEST_BLOCKS, Math.ceil(leastSeconds / blockSeconds))
  const most = Math.max(2 * FEWEST_BLOCKS, least, Math.floor(MOST_SECONDS / blockSeconds))
  let blocks = least
  let period = { endSeconds: TRIAL_SECONDS.to, keptShare: 0, neededBlocks: least }
  return {
    blocks: () => blocks,
    note(usedBlocks, playedSeconds) {
      const needed = Math.min(most, SAFETY * Math.min(blocks, usedBlocks))
      if (playedSeconds >= TRIAL_SECONDS.from) period.neededBlocks = Math.max(period.neededBlocks, needed)
      blocks = Math.max(blocks, needed)
      if (playedSeconds < period.endSeconds) return
      blocks = Math.max(period.neededBlocks, Math.floor(period.keptShare * blocks))
      period = { endSeconds: playedSeconds + CALM_SECONDS, keptShare: 0.5, neededBlocks: least }
    },
  }
}
