// Apart from tracker.ts, so that the audio process and `render` start without loading zod.

export interface FollowingSettings {
  readonly smoothingMs: number
  readonly predictionMs: number
}

/** The smoothing halves the jitter of a tracker at 250 Hz. The prediction is the player's own delay. */
export const DEFAULT_FOLLOWING: FollowingSettings = { smoothingMs: 40, predictionMs: 25 }
