import { peakOf } from '../../signal/audio'
import { butterworth, filtered } from '../../signal/butterworth'
import { onsetOf } from '../../signal/onset'
import { added, medianOf, perBlock } from '../../signal/statistics'
import { BadTake } from '../findings'
import type { DeconvolvedTake, Response } from '../responses/sweep-response'

// Only the sweep that was played turns its recording into an impulse. Any other leaves a shorter sweep, in which the
// octaves arrive one after another.

/** From 500 Hz up, a loudspeaker's own group delay and that of the filters here stay under 3 ms. */
const OCTAVES_FROM_HZ = [500, 1000, 2000, 4000, 8000]
/** A block holds half a cycle of the lowest octave. */
const BLOCK_SECONDS = 0.001
/** An octave arrives when it comes within 10 dB of its peak, which a reflection seldom outdoes by more. */
const ARRIVAL_SHARE = 0.1
/** An octave counts if its peak is this many times its median, which noise is not, and within 30 dB of the loudest. */
const HEARD = { ratio: 100, share: 1e-3 }
/** No crossover puts its drivers this far apart. */
const MOST_SPREAD_SECONDS = 0.012

/** How far apart the octaves arrive. It is 0 unless they come in order of frequency, as a room's reflections do not. */
function spreadSeconds(
  { ears }: Response,
  { sampleRateHz, samplesIn, deconvolver }: DeconvolvedTake,
): number {
  const { exactToHz } = deconvolver
  const block = samplesIn(BLOCK_SECONDS)
  const envelopes = OCTAVES_FROM_HZ.filter((lowHz) => 1.4 * lowHz < exactToHz).map((lowHz) => {
    const sections = [
      ...butterworth('high-pass', 6, lowHz, sampleRateHz),
      ...butterworth('low-pass', 6, Math.min(2 * lowHz, exactToHz), sampleRateHz),
    ]
    return added(ears.map((response) => perBlock(filtered(response, sections), block)))
  })
  const least = HEARD.share * Math.max(...envelopes.map(peakOf))
  const arrivals = envelopes.flatMap((envelope) => {
    const peak = peakOf(envelope)
    const heard = peak > Math.max(least, HEARD.ratio * medianOf(envelope))
    return heard ? onsetOf([envelope], ARRIVAL_SHARE) : []
  })
  const steps = arrivals.slice(1).map((arrival, octave) => arrival - arrivals[octave])
  const inOrder = steps.length > 1 && (steps.every((step) => step >= 0) || steps.every((step) => step <= 0))
  return inOrder ? (Math.max(...arrivals) - Math.min(...arrivals)) * BLOCK_SECONDS : 0
}

/** Refuses responses that were all deconvolved with another sweep than the one that was played. */
export function requireCompactImpulse(take: DeconvolvedTake, responses: readonly Response[]): void {
  const spread = Math.min(...responses.map((response) => spreadSeconds(response, take)))
  if (spread <= MOST_SPREAD_SECONDS) return
  throw new BadTake(
    'no-sweep',
    `No compact impulse appears: the octaves arrive one after another, over ${(1000 * spread).toFixed(0)} ms. ` +
      'The sweep file is not the one that was played, or it was played at another sample rate.',
  )
}
