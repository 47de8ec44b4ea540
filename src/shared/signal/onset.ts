import { peakOf } from './audio'

/**
 * The first sample at which any of the responses reaches `share` of their largest peak; by default, comes within
 * 20 dB of it. It is 0 for silence. An onset jumps between a response's lobes, so use `lagOf` to align two responses.
 */
export function onsetOf(responses: readonly Float64Array[], share = 0.1): number {
  const least = share * Math.max(...responses.map(peakOf))
  const onset = responses[0].findIndex((_, n) => responses.some((samples) => Math.abs(samples[n]) >= least))
  return Math.max(0, onset)
}
