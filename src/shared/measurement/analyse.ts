import type { Audio } from '../signal/audio'
import { fft, ifft } from '../signal/fft'
import { delayed } from '../signal/spectrum'
import { added, medianOf, sumOf } from '../signal/statistics'
import { type Analysis, type Calibration, conclude, refused } from './responses/extract-plant'
import { createDeconvolver, type Deconvolver, type Recording } from './responses/deconvolve'
import { findStimulus, likeliestSpeeds } from './timing/find-stimulus'
import { BadTake, loudspeakerLabels } from './findings'
import {
  hearSweep,
  leadSecondsOf,
  requireChannels,
  type TakeKind,
  withOffsets,
} from './responses/sweep-response'
import { searchable } from './timing/matched-filter'
import { type Clock, clockByMarkers, hearMarkers, markerDeconvolver } from './timing/timing-chirps'
import { type Evidence, SAME_PLANT } from './repeats/agreement'
import { requireNoHole, requireSound } from './checks/screening'
import { AFTERMATH_SECONDS, layoutOf, riseSecondsOf, type StimulusPlan, sweepBand, sweepOf } from './stimulus'
import { type Arrival, residualDrift } from './timing/drift-and-slips'
import type { SweepShape } from './checks/transients'
import { judge, type Verdict } from './repeats/select-repeats'

export type { Analysis, Calibration, TakeKind }

export interface Take {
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
/** A drift left over that would move the two ends of a sweep this far apart is worth a second pass. */
const SMEAR_SAMPLES = 0.02
/** Faults are looked for beyond this much response, however little of it is kept. */
const MIN_SPAN_SECONDS = 0.5

/** The plant has the stimulus' rate and runs on its clock. */
export function analyse(take: Take): Analysis {
  const { plan, kind = 'plant', calibration, lengthSeconds = plan.lengthSeconds } = take
  requireChannels(take.recording, kind)
  const labels = loudspeakerLabels(plan.loudspeakers, take.names)
  let driftPpm: number | null = null
  try {
    requireSound(take.recording)
    const shape = shapeOf(plan, kind, lengthSeconds)
    const { clock, deconvolver, evidence, verdict, drift } = hearAtAnyRate(
      withOffsets(take.recording),
      plan,
      shape,
      labels,
    )
    driftPpm = 1e6 * ((clock.scale * (1 + drift) * plan.sampleRateHz) / take.recording.sampleRateHz - 1)
    if (Math.abs(driftPpm) > MAX_DRIFT_PPM) throw wrongRate(take.recording, clock.scale * plan.sampleRateHz)
    const speakers = labels.map((_, side) => average(evidence, verdict.arrivals, side, drift))
    const loopback = take.loopback && hearLoopback(take.loopback, deconvolver, evidence, verdict)
    const result = conclude(
      {
        speakers,
        peaks: evidence.peaks,
        loopback,
        deconvolver,
        shape,
        logarithmic: true,
        scale: clock.scale,
      },
      { kind, labels, sampleRateHz: plan.sampleRateHz, lengthSeconds, calibration },
    )
    return { ...result, driftPpm, findings: [...verdict.findings, ...result.findings] }
  } catch (error) {
    return refused(error, driftPpm)
  }
}

function shapeOf(plan: StimulusPlan, kind: TakeKind, lengthSeconds: number): SweepShape {
  const { sweeps } = layoutOf(plan)
  const riseSeconds = riseSecondsOf(sweepBand(plan), plan.sweepSeconds)
  return {
    riseSeconds,
    leadSeconds: leadSecondsOf(kind, riseSeconds),
    spanSeconds: Math.min(plan.lengthSeconds, Math.max(lengthSeconds, MIN_SPAN_SECONDS)),
    periodSeconds: (sweeps[1].startSample - sweeps[0].startSample) / plan.sampleRateHz,
  }
}

interface Heard {
  readonly clock: Clock
  readonly deconvolver: Deconvolver
  readonly evidence: Evidence
  readonly verdict: Verdict
  /** What `clock` has not removed. */
  readonly drift: number
}

/** Before a take is refused for not holding the stimulus, it is tried at the speed of a mistaken rate. */
function hearAtAnyRate(
  recording: Recording,
  plan: StimulusPlan,
  shape: SweepShape,
  labels: readonly string[],
): Heard {
  const search = searchable(recording)
  let found = false
  try {
    const { clock, changes } = clockByMarkers(recording, plan, findStimulus(search, plan, labels))
    found = changes.some(({ mismatch }) => mismatch < SAME_PLANT)
    const { openingChirps, closingChirps } = layoutOf(plan)
    const [from, to] = [openingChirps[0], closingChirps[closingChirps.length - 1]].map(
      ({ startSample }) => clock.origin + clock.scale * startSample,
    )
    requireNoHole(recording, from, to)
    const heard = hear(recording, plan, shape, clock)
    if (Math.abs(heard.drift) * heard.deconvolver.probeSamples < SMEAR_SAMPLES) return heard
    return hear(recording, plan, shape, { origin: clock.origin, scale: clock.scale * (1 + heard.drift) })
  } catch (error) {
    if (found || !(error instanceof BadTake)) throw error
    for (const speed of likeliestSpeeds(search, plan, recording.sampleRateHz)) {
      const trueRateHz = rateIfFound(recording, search, plan, shape, speed)
      if (trueRateHz) throw wrongRate(recording, trueRateHz)
    }
    throw error
  }
}

function rateIfFound(
  recording: Recording,
  search: Audio,
  plan: StimulusPlan,
  shape: SweepShape,
  speed: number,
): number | null {
  const slowed = <Sound extends Audio>(audio: Sound): Sound => ({
    ...audio,
    sampleRateHz: audio.sampleRateHz / speed,
  })
  try {
    const { clock, changes } = clockByMarkers(
      slowed(recording),
      plan,
      findStimulus(slowed(search), plan, loudspeakerLabels(plan.loudspeakers)),
    )
    if (changes.some(({ mismatch }) => mismatch >= SAME_PLANT)) return null
    // A long dropout moves the closing markers too, but leaves the sweeps' pitch alone.
    return hear(slowed(recording), plan, shape, clock).clock.scale * plan.sampleRateHz
  } catch (error) {
    if (error instanceof BadTake) return null
    throw error
  }
}

function wrongRate({ sampleRateHz }: Audio, trueRateHz: number): BadTake {
  const percent = 100 * (sampleRateHz / trueRateHz - 1)
  return new BadTake(
    'wrong-rate',
    `The sample rate is wrong: the stimulus runs ${Math.abs(percent).toFixed(1)} % too ${percent > 0 ? 'fast' : 'slow'}, ` +
      `as if a recording made at ${Number(trueRateHz.toPrecision(3))} Hz were labelled ${sampleRateHz} Hz. ` +
      'Set the player and the recorder to the rates that their files state.',
  )
}

function hear(recording: Recording, plan: StimulusPlan, shape: SweepShape, clock: Clock): Heard {
  const { sampleRateHz } = recording
  const layout = layoutOf(plan)
  const probe = {
    samples: sweepOf(plan),
    sampleRateHz: plan.sampleRateHz,
    lowHz: 0,
    highHz: 0.98 * sweepBand(plan).highHz,
  }
  const deconvolver = createDeconvolver(
    probe,
    sampleRateHz,
    clock.scale,
    shape.spanSeconds + AFTERMATH_SECONDS,
  )
  const positionOf = (startSample: number): number => clock.origin + clock.scale * startSample
  const speakers = [...layout.openingChirps.keys()]
  const repeats = Array.from({ length: plan.averages }, (_, repeat) =>
    speakers.map((side) =>
      hearSweep(
        recording,
        positionOf(layout.sweeps[plan.loudspeakers * repeat + side].startSample),
        deconvolver,
        shape,
      ),
    ),
  )
  const peaks = speakers.map((side) => medianOf(repeats.map((pair) => pair[side].peak)))
  const forMarkers = markerDeconvolver(plan, sampleRateHz, clock.scale)
  const markerPositions = speakers.map((side) =>
    [layout.openingChirps, layout.closingChirps].map((chirps) => positionOf(chirps[side].startSample)),
  )
  const evidence = {
    sampleRateHz,
    repeats,
    sweepSamples: deconvolver.probeSamples,
    markers: speakers.map((side) =>
      hearMarkers(recording, forMarkers, markerPositions[side], peaks[side] - deconvolver.zero),
    ),
    markerPositions,
    markerSamples: forMarkers.probeSamples,
    peaks,
  }
  const verdict = judge(evidence, clock.scale, shape.spanSeconds * sampleRateHz)
  return { clock, deconvolver, evidence, verdict, drift: residualDrift(verdict.arrivals) }
}

/** Repeats that lie closer than this to their mean lose less than −65 dB by being averaged as they are. */
const IN_STEP_SAMPLES = 0.02

/** One loudspeaker's repeats in step with each other, and where a steady clock puts the take's first sweep. */
function average(
  { repeats }: Evidence,
  arrivals: readonly Arrival[],
  side: number,
  drift: number,
): Float64Array[] {
  const sweeps = arrivals.flatMap(({ repeat, ...rest }) => (repeat === null ? [] : [{ repeat, ...rest }]))
  const own = sweeps.filter(({ speaker }) => speaker === side)
  const meanOf = (values: number[]): number => sumOf(values) / values.length
  const shifted = (response: Float64Array, bySamples: number): Float64Array =>
    ifft(delayed(fft(response, response.length), bySamples))
  const meanDelay = meanOf(own.map(({ delaySamples }) => delaySamples))
  const inStep = own.every(({ delaySamples }) => Math.abs(delaySamples - meanDelay) < IN_STEP_SAMPLES)
  const lateness = drift * (meanOf(own.map(({ sample }) => sample)) - sweeps[0].sample)
  return repeats[0][side].ears.map((_, ear) => {
    const responses = own.map(({ repeat, delaySamples }) => {
      const response = repeats[repeat][side].ears[ear]
      return inStep ? response : shifted(response, meanDelay - delaySamples)
    })
    const sum = shifted(added(responses), -lateness)
    for (let n = 0; n < sum.length; n++) sum[n] /= own.length
    return sum
  })
}

/** Both loudspeakers' sweeps of one good repeat, as the wire may carry only one of them. */
function hearLoopback(
  loopback: Float64Array,
  deconvolver: Deconvolver,
  { repeats }: Evidence,
  { arrivals }: Verdict,
): Float64Array {
  const repeat = arrivals.find((arrival) => arrival.repeat !== null)?.repeat ?? 0
  const wire = withOffsets({ sampleRateHz: deconvolver.sampleRateHz, channels: [loopback] })
  return added(repeats[repeat].map(({ position }) => deconvolver.respond(wire, position)[0]))
}
