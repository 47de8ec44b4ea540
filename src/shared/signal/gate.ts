import { onsetOf } from './onset'
import { lengthOf, mapPaths, type PathKind, type PathSet } from './paths'
import { peakIndex } from './statistics'
import { faded } from './windows'

/** The share of a gate that its closing fade takes. */
export const GATE_FADE_SHARE = 0.25

/** The first sample at which any path comes within 20 dB of the strongest one's peak. */
export function firstArrivalSample(set: PathSet): number {
  return onsetOf(set.paths.flat())
}

/** Ends all paths `gateMs` after the first arrival, with a fade. The time origin stays where it was. */
export function gatePaths<Kind extends PathKind>(set: PathSet<Kind>, gateMs: number): PathSet<Kind> {
  const gateSamples = Math.max(1, Math.round((gateMs * set.sampleRateHz) / 1000))
  const end = firstArrivalSample(set) + gateSamples
  if (end >= lengthOf(set)) return set
  return mapPaths(set, (samples) =>
    faded(samples.subarray(0, end), 0, Math.round(gateSamples * GATE_FADE_SHARE)),
  )
}

/**
 * The later peak of the two paths that carry plain stereo, which anyone can find in an exported file. A design's own
 * latency is counted at the ears, and so needs the plant as well.
 */
export function directPeakSample({ paths }: PathSet): number {
  return Math.max(peakIndex(paths[0][0]), peakIndex(paths[1][1]))
}
