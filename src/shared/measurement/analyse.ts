import { added } from '../signal/statistics'
import { MOST_USABLE_DB, usableSeparationOf } from './accuracy/usable-separation'
import { clockTime, finding, hasError } from './findings'
import { averageRepeats } from './repeats/average'
import { leftOutFindings } from './repeats/left-out'
import { type Analysis, extractPlant, refused } from './responses/extract-plant'
import { type TakeInput, withOffsets } from './responses/take'
import { type PlannedTake, plannedTakeOf } from './responses/take-responses'
import type { StimulusPlan } from './stimulus'
import { type Attempt, findAttempts, noSweep, wrongRate } from './timing/find-stimulus'
import { clockByChirps, synchronise, type TimedTake } from './timing/synchronise'
import { untimed } from './timing/time-sweeps'

export type { Analysis }
export type { Calibration } from './responses/take'

export interface AnalysisInput extends TakeInput {
  readonly plan: StimulusPlan
  /** The outputs, recorded by wire beside the ears. The plant then keeps the sound's time of flight. */
  readonly loopback?: Float64Array
}

/** No two working clocks differ by more than this. */
const MAX_DRIFT_PPM = 2000
/** A mislabelled recording is nearly always one of 44.1 kHz taken for 48 kHz, or the reverse, or off by a factor of two. */
const MISTAKEN_RATIOS = [48000 / 44100, 44100 / 48000, 2, 1 / 2]

/** The plant has the stimulus' rate and runs on its clock. Of several attempts in one recording, the best is used. */
export function analyse(input: AnalysisInput): Analysis {
  let take: PlannedTake
  try {
    take = plannedTakeOf(input, input.plan)
  } catch (error) {
    return refused(error)
  }
  const attempts = findAttempts(take)
  const analyses = attempts.map((attempt) => analyseAttempt(take, attempt, input.loopback))
  const best = analyses.toSorted((a, b) => meritOf(b) - meritOf(a)).at(0) ?? refused(noSweep())

  if (best.plant && attempts.length > 1) {
    const start = Math.max(0, attempts[analyses.indexOf(best)].bySweeps)
    const message = `The recording holds ${attempts.length} attempts. The best one, which starts at ${clockTime(start, 1)}, was used.`
    return { ...best, findings: [finding('info', 'attempts', message), ...best.findings] }
  }
  if (best.quality || attempts.some((attempt) => clockByChirps(take, attempt))) return best
  const trueRateHz = MISTAKEN_RATIOS.map((ratio) => ratio * take.sampleRateHz).find((sampleRateHz) => {
    const relabelled = plannedTakeOf(
      { ...input, recording: { ...input.recording, sampleRateHz } },
      input.plan,
    )
    const attempt = findAttempts(relabelled).at(0)
    return attempt && analyseAttempt(relabelled, attempt).quality
  })
  return trueRateHz ? refused(wrongRate(take, trueRateHz)) : best
}

/** A whole, untroubled attempt is preferred to a part of one that is up to this much better for each warning. */
const WARNING_COST_DB = 6

function meritOf({ plant, usableSeparationDb, findings }: Analysis): number {
  const warnings = findings.filter(({ severity }) => severity === 'warning').length
  return plant ? Math.max(1, (usableSeparationDb ?? MOST_USABLE_DB) - WARNING_COST_DB * warnings) : 0
}

function analyseAttempt(planned: PlannedTake, attempt: Attempt, loopback?: Float64Array): Analysis {
  let driftPpm: number | null = null
  try {
    const take = synchronise(planned, attempt)
    const { timing, deconvolver } = take
    const trueRateHz = deconvolver.scale * (1 + timing.drift) * take.plantRateHz
    const measuredPpm = 1e6 * (trueRateHz / take.sampleRateHz - 1)
    // A long slip passes for another rate too, but leaves the chirps out of line with the sweeps.
    const runsSteadily = timing.chirpEnds.length === 2 && timing.wanderSamples < 1
    if (Math.abs(measuredPpm) > MAX_DRIFT_PPM && !runsSteadily) throw untimed()
    driftPpm = measuredPpm
    if (Math.abs(driftPpm) > MAX_DRIFT_PPM) throw wrongRate(take, trueRateHz)

    const averages = timing.kept.map((_, speaker) => averageRepeats(take, speaker))
    const wire = loopback && loopbackResponse(take, loopback)
    const { plant, quality, landmarks, ...extracted } = extractPlant(take, averages, wire)
    const findings = [...leftOutFindings(take, averages), ...extracted.findings]
    if (!plant) return { plant, quality, driftPpm, usableSeparationDb: null, findings }

    const usable = usableSeparationOf({ ...take, ...landmarks, averages, quality })
    findings.push(...usable.findings)
    return { ...usable, plant: hasError(findings) ? null : plant, driftPpm, findings }
  } catch (error) {
    return refused(error, driftPpm)
  }
}

/** The sum over every loudspeaker's first kept sweep, as the wire may carry only one of them. */
function loopbackResponse(take: TimedTake, loopback: Float64Array): Float64Array {
  const wire = withOffsets({ sampleRateHz: take.sampleRateHz, channels: [loopback] })
  const sweeps = take.timing.kept.map(([{ repeat }], speaker) => take.loudspeakers[speaker].sweeps[repeat])
  return added(sweeps.flatMap(({ position }) => take.deconvolver.respond(wire, position)))
}
