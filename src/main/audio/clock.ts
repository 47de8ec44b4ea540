const ORIGIN_SECONDS = Number(process.hrtime.bigint()) / 1e9 - performance.now() / 1000

/** The system's steady clock. The lab stamps a tracker's packets with it, and the audio process reads the same one. */
export function steadySeconds(): number {
  return ORIGIN_SECONDS + performance.now() / 1000
}

/** All that the player asks of time, so that a test can run minutes of it in a moment. */
export const SYSTEM_TIME = {
  seconds: steadySeconds,
  /** The work waits until all that has come in so far has been read. */
  soon: (work: () => void): void => void setImmediate(work),
  /** Answers with the function that cancels the work. */
  after(seconds: number, work: () => void): () => void {
    const timer = setTimeout(work, 1000 * seconds)
    return () => clearTimeout(timer)
  },
}
