const ORIGIN_SECONDS = Number(process.hrtime.bigint()) / 1e9 - performance.now() / 1000

/** The system's steady clock. The lab stamps a tracker's packets with it, and the audio process reads the same one. */
export function steadySeconds(): number {
  return ORIGIN_SECONDS + performance.now() / 1000
}
