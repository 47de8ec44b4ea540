import type { Audio } from '../signal/audio'
import { added } from '../signal/statistics'
import { MOST_USABLE_DB, usableSeparationOf } from './accuracy/usable-separation'
import { findHole, requireSound } from './checks/screening'
import { clockTime, finding, hasError, loudspeakerLabels } from './findings'
import { averageRepeats, usedRepeats } from './repeats/average'
import { leftOutFindings } from './repeats/left-out'
import type { Recording } from './responses/deconvolve'
import {
  type Analysis,
  type Calibration,
  extractPlant,
  refused,
  type Wanted,
} from './responses/extract-plant'
import {
  leadSecondsOf,
  LEAST_SPAN_SECONDS,
  requireChannels,
  type SweepShape,
  type TakeKind,
  withOffsets,
} from './responses/sweep-response'
import { layoutOf, riseSecondsOf, type StimulusPlan, sweepBand } from './stimulus'
import { clockByChirps } from './timing/clock'
import { type Attempt, findAttempts, noSweep, wrongRate } from './timing/find-stimulus'
import { searchable } from './timing/matched-filter'
import { synchronise, type TimedTake } from './timing/synchronise'
import { untimed } from './timing/time-sweeps'

export type { Analysis, Calibration, TakeKind }

export interface AnalysisInput {
  readonly plan: StimulusPlan
  /** The left ear, then the right; one channel for a reference. It may start early and have any rate. */
  readonly recording: Audio
  /** The outputs, recorded by wire beside the ears. The plant then keeps the sound's time of flight. */
  readonly loopback?: Float64Array
  readonly kind?: TakeKind
  /** The loudspeakers' names in the stimulus' order, for the findings. */
  readonly names?: readonly string[]
  readonly calibration?: Calibration
  /** The plant's length, if it is not the plan's. */
  readonly lengthSeconds?: number
}

/** No two working clocks differ by more than this. */
const MAX_DRIFT_PPM = 2000
/** A mislabelled recording is nearly always one of 44.1 kHz taken for 48 kHz, or the reverse, or off by a factor of two. */
const MISTAKEN_RATIOS = [48000 / 44100, 44100 / 48000, 2, 1 / 2]

/** The plant has the stimulus' rate and runs on its clock. Of several attempts in one recording, the best is used. */
export function analyse(input: AnalysisInput): Analysis {
  const { plan, kind = 'plant', calibration, lengthSeconds = plan.lengthSeconds } = input
  requireChannels(input.recording, kind)
  const labels =
    kind === 'verification'
      ? ['the left input', 'the right input']
      : loudspeakerLabels(plan.loudspeakers, input.names)
  const wanted = { kind, labels, sampleRateHz: plan.sampleRateHz, lengthSeconds, calibration }
  try {
    requireSound(input.recording)
  } catch (error) {
    return refused(error)
  }
  const recording = withOffsets(input.recording)
  const shape = shapeOf(plan, wanted)
  const attempts = findAttempts(searchable(recording), plan)
  const analyses = attempts.map((attempt) => analyseAttempt({ ...input, recording }, wanted, shape, attempt))
  const best = analyses.toSorted((a, b) => meritOf(b) - meritOf(a)).at(0) ?? refused(noSweep())

  if (best.plant && attempts.length > 1) {
    const start = Math.max(0, attempts[analyses.indexOf(best)].bySweeps)
    const message = `The recording holds ${attempts.length} attempts. The best one, which starts at ${clockTime(start, 1)}, was used.`
    return { ...best, findings: [finding('info', 'attempts', message), ...best.findings] }
  }
  if (best.quality || attempts.some((attempt) => clockByChirps(recording, plan, attempt))) return best
  const trueRateHz = MISTAKEN_RATIOS.map((ratio) => ratio * recording.sampleRateHz).find((sampleRateHz) => {
    const relabelled = { ...input, recording: { ...recording, sampleRateHz } }
    const attempt = findAttempts(searchable(relabelled.recording), plan).at(0)
    return attempt && analyseAttempt(relabelled, wanted, shape, attempt).quality
  })
  return trueRateHz ? refused(wrongRate(recording, trueRateHz)) : best
}

/** A whole, untroubled attempt is preferred to a part of one that is up to this much better for each warning. */
const WARNING_COST_DB = 6

function meritOf({ plant, usableSeparationDb, findings }: Analysis): number {
  const warnings = findings.filter(({ severity }) => severity === 'warning').length
  return plant ? Math.max(1, (usableSeparationDb ?? MOST_USABLE_DB) - WARNING_COST_DB * warnings) : 0
}

function shapeOf(plan: StimulusPlan, { kind, lengthSeconds }: Wanted): SweepShape {
  const { sweeps } = layoutOf(plan)
  const riseSeconds = riseSecondsOf(sweepBand(plan), plan.sweepSeconds)
  return {
    riseSeconds,
    leadSeconds: leadSecondsOf(kind, riseSeconds),
    spanSeconds: Math.min(plan.lengthSeconds, Math.max(lengthSeconds, LEAST_SPAN_SECONDS)),
    periodSeconds: (sweeps[1].startSample - sweeps[0].startSample) / plan.sampleRateHz,
  }
}

function analyseAttempt(
  { plan, recording, loopback }: AnalysisInput & { readonly recording: Recording },
  wanted: Wanted,
  shape: SweepShape,
  attempt: Attempt,
): Analysis {
  let driftPpm: number | null = null
  try {
    const take = synchronise(recording, plan, shape, attempt, wanted.labels)
    const { timing, deconvolver, clock } = take
    const trueRateHz = clock.scale * (1 + timing.drift) * plan.sampleRateHz
    const measuredPpm = 1e6 * (trueRateHz / recording.sampleRateHz - 1)
    // A long slip passes for another rate too, but leaves the chirps out of line with the sweeps.
    const runsSteadily = timing.chirpEnds.length === 2 && timing.wanderSamples < 1
    if (Math.abs(measuredPpm) > MAX_DRIFT_PPM && !runsSteadily) throw untimed()
    driftPpm = measuredPpm
    if (Math.abs(driftPpm) > MAX_DRIFT_PPM) throw wrongRate(recording, trueRateHz)

    const averages = timing.kept.map((_, speaker) => averageRepeats(recording, take, speaker))
    const responses = {
      speakers: averages.map(({ ears }) => ears),
      peaks: take.loudspeakers.map(({ peak }) => peak),
      loopback: loopback && loopbackResponse(loopback, take),
      deconvolver,
      shape,
      logarithmic: true,
      disturbed: averages.map((average) => usedRepeats(average).some(({ transient }) => transient !== null)),
      scale: clock.scale,
    }
    const { plant, quality, landmarks, ...extracted } = extractPlant(responses, wanted)
    const leftOut = leftOutFindings(take, averages)
    const findings = [...leftOut, ...extracted.findings]
    if (!plant) return { plant, quality, driftPpm, usableSeparationDb: null, findings }

    const positions = take.loudspeakers.flatMap(({ sweeps }) => sweeps.map(({ position }) => position))
    const hole = findHole(
      recording,
      Math.min(...positions),
      Math.max(...positions) + deconvolver.probeSamples,
    )
    const usable = usableSeparationOf({ ...take, averages, landmarks, quality }, hole)
    findings.push(...usable.findings)
    // One microphone is judged as if it were two ears, but it separates nothing.
    const hasEars = wanted.kind !== 'reference'
    return {
      plant: hasError(findings) ? null : plant,
      driftPpm,
      usableSeparationDb: hasEars ? usable.usableSeparationDb : null,
      findings,
      quality: { ...quality, usableSeparation: hasEars ? usable.byBand : null },
    }
  } catch (error) {
    return refused(error, driftPpm)
  }
}

/** The sum over every loudspeaker's first kept sweep, as the wire may carry only one of them. */
function loopbackResponse(
  loopback: Float64Array,
  { deconvolver, loudspeakers, timing }: TimedTake,
): Float64Array {
  const wire = withOffsets({ sampleRateHz: deconvolver.sampleRateHz, channels: [loopback] })
  return added(
    loudspeakers.map(
      ({ sweeps }, speaker) => deconvolver.respond(wire, sweeps[timing.kept[speaker][0].repeat].position)[0],
    ),
  )
}
