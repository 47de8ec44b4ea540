import { dbToGain } from '../../signal/decibels'
import { medianOf } from '../../signal/statistics'
import { compare, type Comparison, glimpseOf } from './compare'
import type { Hearing } from '../responses/sweep-response'
import type { MarkerPair } from '../timing/timing-chirps'
import type { Arrival } from '../timing/drift-and-slips'

// Decides which repeats, each a left and a right sweep, show one and the same plant.

/** Two hearings that differ by more than this are not of the same plant: under a millimetre's movement. */
export const SAME_PLANT = dbToGain(-22) ** 2
/** Hearings that differ by more than this are worth a warning. */
export const REPEATABLE = dbToGain(-35) ** 2
/** Timing rests on the treble, which a sweep reaches after this share of its duration. */
const TREBLE_SHARE = 0.8

/** Everything that was heard of a take. */
export interface Evidence {
  readonly sampleRateHz: number
  /** By repeat, then by loudspeaker. */
  readonly repeats: readonly (readonly Hearing[])[]
  readonly sweepSamples: number
  /** By loudspeaker, like the rest. */
  readonly markers: readonly MarkerPair[]
  readonly markerPositions: readonly (readonly number[])[]
  readonly markerSamples: number
  readonly peaks: readonly number[]
}

export interface Agreement {
  readonly kept: readonly number[]
  /** Of the kept repeats, and of the markers at each end where both agree with them; in order of time. */
  readonly arrivals: readonly Arrival[]
  /** The largest mismatch between kept sweeps. */
  readonly mismatch: number
}

/** A fault that comes at the same point of every repeat belongs to the plant: a rattle, say. */
export function faultOf(repeats: Evidence['repeats'], repeat: number): Hearing | undefined {
  return repeats[repeat].find(({ fault }, speaker) => {
    if (!fault || fault.kind === 'clipping' || repeats.length === 1) return fault
    return !repeats.every(
      (other) => Math.abs((other[speaker].fault?.atSeconds ?? -1) - fault.atSeconds) < 0.05,
    )
  })
}

/** The largest set that agrees, to within a mismatch of `tolerance`, with one of the `candidates`. */
export function agreementAmong(
  evidence: Evidence,
  candidates: readonly number[],
  tolerance: number,
): Agreement {
  const { repeats, peaks, markers, sampleRateHz } = evidence
  const glimpses = repeats.map((pair) =>
    pair.map(({ ears }, side) => glimpseOf(ears, peaks[side], sampleRateHz)),
  )
  const arrivalOf = (
    speaker: number,
    repeat: number | null,
    sample: number,
    found: Comparison,
  ): Arrival & Comparison => ({
    ...found,
    speaker,
    repeat,
    sample,
  })
  const against = (reference: number): Agreement => {
    const judge = (side: number, glimpse: (typeof glimpses)[0][0]): Comparison =>
      compare(glimpse, glimpses[reference][side], markers[side].yardstick)
    const agreeing = (pairs: (Arrival & Comparison)[][]): (Arrival & Comparison)[] =>
      pairs.filter((pair) => pair.every(({ mismatch, notched }) => mismatch < tolerance && !notched)).flat()
    const sweeps = agreeing(
      candidates.map((repeat) =>
        peaks.map((_, side) => {
          const sample = repeats[repeat][side].position + TREBLE_SHARE * evidence.sweepSamples
          return arrivalOf(side, repeat, sample, judge(side, glimpses[repeat][side]))
        }),
      ),
    )
    const ends = agreeing(
      [0, 1].map((end) =>
        peaks.map((_, side) => {
          const sample = evidence.markerPositions[side][end] + TREBLE_SHARE * evidence.markerSamples
          return arrivalOf(side, null, sample, judge(side, markers[side].glimpses[end]))
        }),
      ),
    )
    // The reference agrees with itself exactly, yet it is as noisy as the others.
    const others = sweeps.filter(({ repeat }) => repeat !== reference)
    const spreadSamples = medianOf(others.map((arrival) => arrival.spreadSamples))
    return {
      kept: candidates.filter((repeat) => sweeps.some((arrival) => arrival.repeat === repeat)),
      arrivals: [
        ...ends,
        ...sweeps.map((each) => (each.repeat === reference ? { ...each, spreadSamples } : each)),
      ].sort((a, b) => a.sample - b.sample),
      mismatch: Math.max(0, ...sweeps.map(({ mismatch }) => mismatch)),
    }
  }
  let best: Agreement = { kept: [], arrivals: [], mismatch: 0 }
  for (const index of new Set([0, candidates.length >> 1, candidates.length - 1])) {
    if (candidates.length === 0 || 2 * best.kept.length > candidates.length) break
    const agreement = against(candidates[index])
    if (agreement.arrivals.length > best.arrivals.length) best = agreement
  }
  return best
}
