import { Refusal } from '../refusal'

/** What live playback has room for. docs/listening.md lists these. */
export const PLAYBACK_LIMITS = {
  /** A design's taps at the playback rate, with the delay that aligns it to the others. */
  filterTaps: 2 ** 17,
  /** Longer head-related responses and plants are faded out here. */
  headSeconds: 0.25,
  plantSeconds: 2,
  /** A file that is rendered for the window crosses to it in memory. */
  renderedBytes: 1_000_000_000,
  trackRows: 200_000,
} as const

export function requireLiveTaps(taps: number): void {
  if (taps <= PLAYBACK_LIMITS.filterTaps) return
  throw new Refusal(
    `Live playback takes ${PLAYBACK_LIMITS.filterTaps} taps, any aligning delay included; this design needs ${taps}. Design with fewer taps, or render a file.`,
  )
}
