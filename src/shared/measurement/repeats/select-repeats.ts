import { powerToDb } from '../../signal/decibels'
import { BadTake, clockTime, type Finding, finding } from '../findings'
import type { Hearing } from '../responses/sweep-response'
import { oddOnes } from './outlier-repeats'
import { agreementAmong, type Evidence, faultOf, REPEATABLE, SAME_PLANT } from './agreement'
import { clipping, DROPOUT_REMEDY } from '../checks/screening'
import {
  type Arrival,
  likeliestShift,
  likeliestSlip,
  type Slip,
  wanderSamples,
} from '../timing/drift-and-slips'
import { unsteadyTreble, withoutUnsteadyTreble } from './unsteady-treble'

// Accepts the repeats that can be vouched for, or refuses the take and names the likeliest cause.

/** Two times fit any drift; it takes a third to show a slip. */
const TIMES_NEEDED = 3
/** In frames of the stimulus or of the recording, whichever are shorter. */
const SMALLEST_SLIP = 0.4
/** Arrivals within this of a straight line, a tenth of a sample at 48 kHz, fit it. Half of it is worth a warning. */
const STEADY_SECONDS = 2e-6
/** A step of this much between two sweeps puts left against right out by about 0.05 sample at 48 kHz. */
const SMALLEST_SHIFT = { seconds: 1.6e-6, samples: 0.075 }
/** Interleaved repeats average wander out. One repeat cannot. */
const TOLERABLE_SECONDS = { single: 3e-6, several: 10e-6 }
/** Repeats that agree this many times better without the others are averaged without them. */
const CLEARLY_CLOSER = 10

const THUMP_REMEDY = 'Measure again in quiet; with more averages a spoilt repeat is left out.'

export interface Verdict {
  readonly arrivals: readonly Arrival[]
  readonly findings: readonly Finding[]
}

/** `scale` is the recording's samples per sample of the stimulus. Responses end `spanSamples` after their peak. */
export function judge(heard: Evidence, scale: number, spanSamples: number): Verdict {
  const belowTreble = withoutUnsteadyTreble(heard, scale)
  const evidence = belowTreble ?? heard
  const { repeats, markers, sampleRateHz } = evidence
  const all = repeats.map((_, repeat) => repeat)
  const faults = all.map((repeat) => faultOf(repeats, repeat))
  const candidates = all.filter((repeat) => !faults[repeat])
  // When the head ends up elsewhere, only a majority can say where it was meant to be.
  const moved = markers.every(({ change }) => change.mismatch >= SAME_PLANT)
  const suffices = (arrivals: readonly Arrival[]): boolean => {
    const { length } = keptIn(arrivals)
    return (
      arrivals.length >= markers.length * TIMES_NEEDED &&
      (moved ? 2 * length > all.length : 3 * length >= all.length)
    )
  }
  let agreement = agreementAmong(evidence, candidates, SAME_PLANT)
  if (!suffices(agreement.arrivals)) throw causeOf(evidence, faults)
  if (agreement.mismatch > REPEATABLE) {
    const closer = agreementAmong(evidence, candidates, agreement.mismatch / CLEARLY_CLOSER)
    if (suffices(closer.arrivals)) agreement = closer
  }

  const steady = steadyPart(agreement.arrivals, suffices, sampleRateHz, SMALLEST_SLIP * Math.min(1, scale))
  const odd = belowTreble ? [] : oddOnes(evidence, keptIn(steady), steady, spanSamples)
  const arrivals = steady.filter(({ repeat }) => repeat === null || !odd.includes(repeat))
  if (!suffices(arrivals)) {
    throw new BadTake('disturbance', `The repeats differ by more than steady noise explains. ${THUMP_REMEDY}`)
  }

  const kept = keptIn(arrivals)
  const findings = all
    .filter((repeat) => !kept.includes(repeat))
    .map((repeat) => {
      const spoilt = faults[repeat]
      const cause = spoilt ? describeFault(spoilt, sampleRateHz) : 'a noise or a movement of the head'
      const message = `Repeat ${repeat + 1} of ${all.length} was spoilt by ${cause}, and is left out of the average.`
      return finding('warning', spoilt?.fault?.kind === 'click' ? 'dropout' : 'outlier', message)
    })
  if (belowTreble) findings.push(unsteadyTreble(belowTreble))
  const mismatch = Math.max(agreement.mismatch, ...markers.map(({ change }) => change.mismatch))
  const wander = wanderSamples(arrivals) / sampleRateHz
  if (mismatch > REPEATABLE || wander > STEADY_SECONDS / 2) {
    const how =
      mismatch >= SAME_PLANT
        ? 'The timing chirps at one end differ from the sweeps, and were not used'
        : mismatch > REPEATABLE
          ? `The response changed during the take: the difference is ${powerToDb(mismatch).toFixed(0)} dB`
          : `The timing wandered by ${(1e6 * wander).toFixed(0)} µs during the take`
    findings.push(
      finding('warning', 'movement', `${how}. Keep the head and the air still, and turn off fans.`),
    )
  }
  return { arrivals, findings }
}

function keptIn(arrivals: readonly Arrival[]): number[] {
  return [...new Set(arrivals.flatMap(({ repeat }) => repeat ?? []))]
}

/** The arrivals, less one repeat if that alone is out of step, or the few that a movement parts from the rest. */
function steadyPart(
  arrivals: readonly Arrival[],
  suffices: (arrivals: readonly Arrival[]) => boolean,
  sampleRateHz: number,
  smallestSlip: number,
): readonly Arrival[] {
  const steady = STEADY_SECONDS * sampleRateHz
  const slipIn = (some: readonly Arrival[]): Slip | null => {
    const slip = likeliestSlip(some)
    return slip && Math.abs(slip.frames) >= smallestSlip ? slip : null
  }
  const isSteady = (some: readonly Arrival[]): boolean =>
    suffices(some) && wanderSamples(some) <= steady / 2 && !slipIn(some)
  const slip = slipIn(arrivals)
  if (slip && slip.wanderSamples <= steady) throw slipped(slip, sampleRateHz)
  const kept = keptIn(arrivals)
  const least = Math.max(SMALLEST_SHIFT.samples, SMALLEST_SHIFT.seconds * sampleRateHz)
  const shift = likeliestShift(arrivals, least, 2 * smallestSlip)
  if (shift) {
    const majority = eitherSideOf(shift, arrivals).find(
      (some) => 2 * keptIn(some).length > kept.length && isSteady(some),
    )
    if (majority) return majority
    throw shifted(shift, sampleRateHz)
  }
  const wander = wanderSamples(arrivals)
  if (!slip && wander <= steady) return arrivals
  const rest = kept.map((odd) => arrivals.filter(({ repeat }) => repeat !== odd)).find(isSteady)
  if (rest) return rest
  if (slip || wander > sampleRateHz * TOLERABLE_SECONDS[kept.length > 1 ? 'several' : 'single'])
    throw outOfStep()
  return arrivals
}

/** A repeat that the step falls in is on neither side. */
function eitherSideOf({ toSample }: Slip, arrivals: readonly Arrival[]): Arrival[][] {
  return [true, false].map((early) => {
    const side = arrivals.filter(({ sample }) => sample < toSample === early)
    return side.filter(({ repeat }) => side.filter((other) => other.repeat === repeat).length > 1)
  })
}

function slipped({ frames, fromSample, toSample }: Slip, sampleRateHz: number): BadTake {
  const count = Math.max(1, Math.round(Math.abs(frames)))
  return new BadTake(
    'dropout',
    `${count === 1 ? 'A frame was' : `${count} frames were`} ${frames < 0 ? 'lost' : 'repeated'} between ` +
      `${clockTime(fromSample, sampleRateHz)} and ${clockTime(toSample, sampleRateHz)}. ${DROPOUT_REMEDY}`,
  )
}

function shifted({ frames, fromSample, toSample }: Slip, sampleRateHz: number): BadTake {
  return new BadTake(
    'movement',
    `The sound's time of flight changed by ${((1e6 * Math.abs(frames)) / sampleRateHz).toFixed(0)} µs between ` +
      `${clockTime(fromSample, sampleRateHz)} and ${clockTime(toSample, sampleRateHz)}: the head or a loudspeaker ` +
      'has moved. Fix them in place, and measure again.',
  )
}

function outOfStep(): BadTake {
  return new BadTake(
    'dropout',
    `The sweeps and their timing chirps do not agree: frames were lost, repeated or zeroed, or the player resamples badly. ${DROPOUT_REMEDY}`,
  )
}

const FAULT_NAMES = { click: 'a click or lost frames', thump: 'a thump', clipping: 'clipping' }

function describeFault({ fault, position }: Hearing, sampleRateHz: number): string {
  const place = clockTime(position + (fault?.atSeconds ?? 0) * sampleRateHz, sampleRateHz)
  return `${FAULT_NAMES[fault?.kind ?? 'thump']} near ${place}`
}

export function spoiltBy(hearing: Hearing, sampleRateHz: number): BadTake {
  if (hearing.fault?.kind === 'clipping') return clipping()
  const what = `The take was spoilt by ${describeFault(hearing, sampleRateHz)}.`
  return hearing.fault?.kind === 'click'
    ? new BadTake('dropout', `${what} ${DROPOUT_REMEDY}`)
    : new BadTake('disturbance', `${what} ${THUMP_REMEDY}`)
}

function causeOf({ markers, sampleRateHz }: Evidence, faults: readonly (Hearing | undefined)[]): BadTake {
  const spoilt = ['clipping', 'click', 'thump']
    .map((kind) => faults.find((hearing) => hearing?.fault?.kind === kind))
    .find(Boolean)
  if (spoilt) return spoiltBy(spoilt, sampleRateHz)
  // A head that has moved changes both loudspeakers' markers.
  if (markers.some(({ change }) => change.mismatch < REPEATABLE)) return outOfStep()
  return new BadTake(
    'movement',
    'The response at the end of the take is not the one at its start. Keep the head still and the volume ' +
      'unchanged, turn off automatic gain and noise reduction, and measure again.',
  )
}
