import { Refusal } from '../refusal'
import { type Audio, energyOf, framesOf, peakOf } from '../signal/audio'
import { fft, nextPowerOfTwo } from '../signal/fft'
import { movingAverage } from '../signal/moving-average'
import { powerAt, powerOf } from '../signal/spectrum'
import { medianOf, peakIndex } from '../signal/statistics'
import { type Analysis, type Calibration, conclude, refused } from './responses/extract-plant'
import { createDeconvolver, type Probe } from './responses/deconvolve'
import { incomplete, noSweep, requireSpeakers } from './timing/find-stimulus'
import { BadTake, finding, loudspeakerLabels } from './findings'
import {
  hearSweep,
  leadSecondsOf,
  requireChannels,
  type TakeKind,
  withOffsets,
} from './responses/sweep-response'
import {
  bestOrigin,
  isHeard,
  matchesOf,
  searchable,
  SPEAKER_SPREAD_SECONDS,
  strengthAt,
} from './timing/matched-filter'
import { requireNoHole, requireSound } from './checks/screening'
import { AFTERMATH_SECONDS, sweepSettings } from './stimulus'
import { spoiltBy } from './repeats/select-repeats'

/** A sweep made elsewhere, played once from the left loudspeaker and once from the right. */
export interface SweepFileTake {
  /** Its loudest channel is used. */
  readonly sweep: Audio
  /** From the left sweep's start to the right one's. */
  readonly spacingSeconds: number
  readonly recording: Audio
  readonly lengthSeconds?: number
  readonly kind?: TakeKind
  readonly calibration?: Calibration
}

/** Ordinary converters differ by about this. */
const TYPICAL_DRIFT = 100e-6
const SHORTEST_SPAN_SECONDS = 0.05

/** The plant has the sweep's rate. With one sweep a side, drift cannot be told from a difference in distance. */
export function analyseSweepFile(take: SweepFileTake): Analysis {
  const { spacingSeconds, kind = 'plant', calibration } = take
  const { lengthSeconds } = sweepSettings.parse({ lengthSeconds: take.lengthSeconds })
  requireChannels(take.recording, kind)
  const { probe, riseSeconds, logarithmic } = describeSweep(take.sweep)
  const sweepSeconds = probe.samples.length / probe.sampleRateHz
  if (!(spacingSeconds >= sweepSeconds)) {
    throw new Refusal(
      `The spacing runs from the left sweep's start to the right one's, so it must be at least the sweep's ` +
        `${sweepSeconds.toFixed(2)} s; found ${spacingSeconds} s.`,
    )
  }
  try {
    requireSound(take.recording)
    const recording = withOffsets(take.recording)
    const { sampleRateHz } = take.recording
    const origin = findSweeps(searchable(recording), probe, spacingSeconds)
    const positions = [0, 1].map(
      (side) => Math.round(origin * sampleRateHz) + side * spacingSeconds * sampleRateHz,
    )
    requireNoHole(recording, positions[0], positions[1] + sweepSeconds * sampleRateHz)
    const room = spacingSeconds - sweepSeconds / 2 - AFTERMATH_SECONDS
    const shape = {
      riseSeconds,
      leadSeconds: leadSecondsOf(kind, riseSeconds),
      spanSeconds: Math.max(SHORTEST_SPAN_SECONDS, Math.min(room, Math.max(lengthSeconds, 0.5))),
      periodSeconds: spacingSeconds,
    }
    const scale = sampleRateHz / probe.sampleRateHz
    const deconvolver = createDeconvolver(probe, sampleRateHz, scale, shape.spanSeconds + AFTERMATH_SECONDS)
    const hearings = positions.map((position) => hearSweep(recording, position, deconvolver, shape))
    const spoilt = hearings.find(({ fault }) => fault && (logarithmic || fault.kind !== 'thump'))
    if (spoilt) throw spoiltBy(spoilt, sampleRateHz)
    const speakers = hearings.map(({ ears }) => ears)
    const result = conclude(
      { speakers, peaks: hearings.map(({ peak }) => peak), deconvolver, shape, logarithmic, scale },
      { kind, labels: loudspeakerLabels(2), sampleRateHz: probe.sampleRateHz, lengthSeconds, calibration },
    )
    const skew = TYPICAL_DRIFT * spacingSeconds * probe.sampleRateHz
    const message =
      'Clock drift cannot be known from one sweep per loudspeaker, nor can frames lost between the two. Unless ' +
      `one device both played and recorded, every 100 ppm puts the right loudspeaker ${skew.toFixed(0)} samples out ` +
      'of step with the left, and filters made from this plant will cancel little. Use the application’s own stimulus.'
    return {
      ...result,
      driftPpm: null,
      findings: [finding('warning', 'drift-unknown', message), ...result.findings],
    }
  } catch (error) {
    return refused(error)
  }
}

/** The time at which the left sweep starts. */
function findSweeps(search: Audio, probe: Probe, spacingSeconds: number): number {
  const matches = matchesOf(search, probe.samples, probe.sampleRateHz)
  const sweepSeconds = probe.samples.length / probe.sampleRateHz
  const latest = framesOf(search) / search.sampleRateHz - sweepSeconds
  const expected = [0, 1].map((side) => ({
    matches,
    afterSeconds: side * spacingSeconds,
    slackSeconds: SPEAKER_SPREAD_SECONDS,
  }))

  const best = peakIndex(matches.strengths)
  const apart = (bin: number): number => Math.abs(bin - best) * matches.binSeconds
  const others = matches.strengths.map((strength, bin) => (apart(bin) > sweepSeconds / 2 ? strength : 0))
  const second = peakIndex(others)
  if (!isHeard(expected[0], best * matches.binSeconds)) throw noSweep()
  const twoSweeps = others[second] > 0.2 * matches.strengths[best]
  const origin = bestOrigin(expected, 0, twoSweeps ? latest : latest - spacingSeconds).seconds
  if (twoSweeps && Math.min(...expected.map((each) => strengthAt(each, origin))) < 0.5 * others[second]) {
    throw new BadTake(
      'no-sweep',
      `The sweeps in the recording start ${apart(second).toFixed(2)} s apart, not ${spacingSeconds} s. Give the ` +
        'exact time from the left one’s start to the right one’s.',
    )
  }
  const missesTheBest =
    Math.max(...expected.map((each) => strengthAt(each, origin))) < 0.5 * matches.strengths[best]
  if (missesTheBest || origin + spacingSeconds > latest + SPEAKER_SPREAD_SECONDS) throw incomplete('stops')
  requireSpeakers(
    expected.map((each) => [each]),
    origin,
    loudspeakerLabels(2),
  )
  return origin
}

/** The band ends where the power per octave has fallen to this share of its usual value. */
const EDGE_SHARE = 0.5

/** The band and the rate of rise, read from the sweep's level and group delay. */
function describeSweep(sweep: Audio): { probe: Probe; riseSeconds: number; logarithmic: boolean } {
  const { sampleRateHz } = sweep
  const [loudest] = sweep.channels.toSorted((a, b) => energyOf(b) - energyOf(a))
  const least = 1e-3 * peakOf(loudest ?? [])
  if (!(least > 0)) throw new Refusal('The sweep file is silent or damaged.')
  const samples = loudest.subarray(0, loudest.findLastIndex((value) => Math.abs(value) > least) + 1)
  const size = nextPowerOfTwo(Math.max(samples.length, sampleRateHz))
  const spectrum = fft(samples, size)
  const timed = fft(
    samples.map((value, n) => (value * n) / sampleRateHz),
    size,
  )
  const pink = movingAverage(
    powerOf(spectrum).map((power, k) => power * k),
    (50 * size) / sampleRateHz,
  )
  const audible = 0.01 * peakOf(pink)
  const typical = medianOf(pink.filter((level) => level > audible))
  const top = pink.findLastIndex((level) => level > EDGE_SHARE * typical)
  const secondsAt = (bin: number): number => {
    const bins = Array.from({ length: 33 }, (_, n) => Math.round(bin * (0.98 + n / 800)))
    return medianOf(
      bins.map((k) => (timed.re[k] * spectrum.re[k] + timed.im[k] * spectrum.im[k]) / powerAt(spectrum, k)),
    )
  }
  const [low, middle, high] = [18, 6, 2].map((divisor) => secondsAt(top / divisor))
  if (!(low < middle && middle < high && high - low > 0.02)) {
    throw new Refusal('The sweep file must hold one sweep that rises in frequency.')
  }
  const riseSeconds = (high - low) / Math.log(9)
  const logarithmic = Math.abs(high - 2 * middle + low) < 0.05 * (high - low)
  return {
    probe: { samples, sampleRateHz, lowHz: 0, highHz: (top * sampleRateHz) / size },
    riseSeconds,
    logarithmic,
  }
}
