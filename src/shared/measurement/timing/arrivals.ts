import { powerOf } from '../../signal/spectrum'
import { added, sumOf } from '../../signal/statistics'
import { clearestOf, isWhole } from '../responses/sweep-response'
import type { TakeResponses } from '../responses/take-responses'
import { CHIRP_SECONDS } from '../stimulus'
import { compare, type Comparison, type EarlyResponse, earlyResponseOf } from './compare'
import type { Arrival } from './drift-and-slips'

/** Timing rests on the treble, which a sweep reaches after this share of its duration. */
const TREBLE_SHARE = 0.8
/** A loudspeaker with less of its energy in the chirps' band is a woofer, and is placed by the others' clock. */
const TIMED_SHARE = 0.01

/** In a round, each loudspeaker plays once. Round 0 is the opening chirps, then come the repeats and the closing chirps. */
export type TimedArrival = Arrival & Comparison & { readonly round: number }

/** Times a loudspeaker's sweeps and chirps against its clearest sweep, and keeps those that are like it. */
export function arrivalsOf(take: TakeResponses, speaker: number): TimedArrival[] {
  const { sweeps, chirps, peak } = take.loudspeakers[speaker]
  const ofChirps = chirps.map((chirp, end) => ({
    round: end * (sweeps.length + 1),
    isChirp: true,
    sample: chirp.position + TREBLE_SHARE * CHIRP_SECONDS * take.sampleRateHz,
    early: earlyResponseOf(take, chirp),
  }))
  const ofSweeps = clearestOf(sweeps.filter(isWhole)).map((sweep) => ({
    round: sweeps.indexOf(sweep) + 1,
    isChirp: false,
    sample: sweep.position + TREBLE_SHARE * take.deconvolver.probeSamples,
    early: earlyResponseOf(take, { ...sweep, peak }),
  }))
  const reference = ofSweeps.at(0)?.early
  if (!reference || !hasTreble(reference, take.timingBand.lowHz)) return []
  const [own, ...others] = [...ofSweeps, ...ofChirps]
    .map(({ early, ...probe }) => ({ ...probe, speaker, ...compare(early, reference, take.timingBand) }))
    .filter(({ alike }) => alike)
  // The reference agrees with itself exactly, yet it is as noisy as the best of the others.
  const spreadSamples = Math.min(...others.map((other) => other.spreadSamples))
  return others.length > 0 ? [{ ...own, spreadSamples }, ...others] : []
}

function hasTreble({ spectra, sampleRateHz }: EarlyResponse, fromHz: number): boolean {
  const power = added(spectra.map(powerOf))
  const first = Math.ceil((2 * fromHz * power.length) / sampleRateHz)
  return sumOf(power.subarray(first)) > TIMED_SHARE * sumOf(power)
}
