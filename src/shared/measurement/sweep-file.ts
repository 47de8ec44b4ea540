import { SPEED_OF_SOUND_M_PER_S } from '../geometry'
import { Refusal } from '../refusal'
import { type Audio, energyOf, excerpt, framesOf, peakOf } from '../signal/audio'
import { fft, nextPowerOfTwo } from '../signal/fft'
import { movingAverage } from '../signal/moving-average'
import { onsetOf } from '../signal/onset'
import { groupDelaySamples } from '../signal/response-curves'
import { DIRECT_SHARE } from '../signal/sidedness'
import { powerOf } from '../signal/spectrum'
import { medianOf, peakIndex } from '../signal/statistics'
import { type Analysis, extractPlant, refused } from './responses/extract-plant'
import { createDeconvolver, type Probe } from './responses/deconvolve'
import { type RawTake, type TakeInput, takeOf } from './responses/take'
import { incomplete, noSweep } from './timing/find-stimulus'
import { BadTake, type Finding, finding } from './findings'
import { type Heard, sweepResponseAt } from './responses/sweep-response'
import {
  bestOrigin,
  isHeard,
  matchesOf,
  searchable,
  SPEAKER_SPREAD_SECONDS,
  strengthAt,
} from './timing/matched-filter'
import { requireCompactImpulse } from './checks/dispersion'
import { clipping, DROPOUT_REMEDY, findHole } from './checks/screening'
import { describeTransient, findTransient, type Transient } from './checks/transients'
import { requireLoudspeakers } from './checks/wiring'
import { AFTERMATH_SECONDS, sweepSettings } from './stimulus'

/** A sweep made elsewhere, played once from the left loudspeaker and once from the right. */
export interface SweepFileInput extends TakeInput {
  /** Its loudest channel is used. */
  readonly sweep: Audio
  /** From the left sweep's start to the right one's. */
  readonly spacingSeconds: number
}

/** Ordinary converters differ by about this. */
const TYPICAL_DRIFT = 100e-6
/** This much response is kept even where the next sweep's harmonics may reach into it. */
const SHORTEST_SPAN_SECONDS = 0.05
/** No two loudspeakers of a pair differ by the 3.4 m that this time stands for. */
const MOST_LAG_SECONDS = 0.01
const SPACING_REMEDY =
  'Take the time from the left sweep’s start to the right one’s from the file that was played, exact to the sample: ' +
  'it cannot be read from the recording, where it is mixed with the loudspeakers’ distances.'

/** The plant has the sweep's rate. With one sweep a side, drift cannot be told from a difference in distance. */
export function analyseSweepFile(input: SweepFileInput): Analysis {
  const { spacingSeconds } = input
  const { probe, ...rise } = describeSweep(input.sweep)
  const sweepSeconds = probe.samples.length / probe.sampleRateHz
  if (!(spacingSeconds >= sweepSeconds)) {
    throw new Refusal(
      `The spacing runs from the left sweep's start to the right one's, so it must be at least the sweep's ` +
        `${sweepSeconds.toFixed(2)} s; found ${spacingSeconds} s.`,
    )
  }
  try {
    const found = takeOf(input, 2, {
      ...rise,
      plantRateHz: probe.sampleRateHz,
      lengthSeconds: sweepSettings.parse({ lengthSeconds: input.lengthSeconds }).lengthSeconds,
      periodSeconds: spacingSeconds,
      roomSeconds: Math.max(SHORTEST_SPAN_SECONDS, spacingSeconds - sweepSeconds / 2 - AFTERMATH_SECONDS),
    })
    const { sampleRateHz, spanSeconds } = found
    const left = found.samplesIn(findSweeps(searchable(found), probe, spacingSeconds))
    const right = left + spacingSeconds * sampleRateHz
    const hole = findHole(found, left, right + sweepSeconds * sampleRateHz)
    if (hole) throw new BadTake('dropout', `${hole} ${DROPOUT_REMEDY}`)

    const scale = sampleRateHz / probe.sampleRateHz
    const deconvolver = createDeconvolver(probe, sampleRateHz, scale, spanSeconds + AFTERMATH_SECONDS)
    const take = { ...found, deconvolver }
    const sweeps = [left, right].map((position) => sweepResponseAt(take, position, deconvolver))
    requireLoudspeakers(take, sweeps)
    if (sweeps.some(({ clipped }) => clipped)) throw clipping()
    requireCompactImpulse(take, sweeps)
    // The harmonics of a sweep that is not logarithmic do not line up, and look like thumps.
    const transients = sweeps
      .map((sweep) => findTransient(take, sweep))
      .map((transient) => (take.logarithmic || transient?.kind === 'click' ? transient : null))
    const heard = sweeps.map((sweep, side) => ({ ...sweep, disturbed: transients[side] !== null }))
    const { plant, quality, findings } = extractPlant(take, heard)
    const doubts = [
      timingFinding(take, heard),
      ...transients.flatMap((transient) => (transient ? transientFinding(transient, sampleRateHz) : [])),
    ]
    return { plant, quality, driftPpm: null, usableSeparationDb: null, findings: [...doubts, ...findings] }
  } catch (error) {
    return refused(error)
  }
}

/** A wrong spacing and a drift each look like a loudspeaker that stands farther away, which a tape measure can check. */
function timingFinding(
  { sampleRateHz, periodSeconds, samplesIn }: RawTake,
  sweeps: readonly Heard[],
): Finding {
  const lead = samplesIn(SPEAKER_SPREAD_SECONDS)
  const [left, right] = sweeps.map(({ ears, peak }) => {
    const nearPeak = ears.map((response) => excerpt(response, peak - lead, 2 * lead))
    return peak + onsetOf(nearPeak, DIRECT_SHARE)
  })
  const lagSeconds = (right - left) / sampleRateHz
  const distance = (seconds: number): string =>
    `${Math.abs(100 * seconds * SPEED_OF_SOUND_M_PER_S).toFixed(0)} cm`
  const seems = `The right loudspeaker seems ${distance(lagSeconds)} ${lagSeconds < 0 ? 'nearer' : 'farther'} than the left one`
  if (Math.abs(lagSeconds) > MOST_LAG_SECONDS) {
    throw new BadTake('spacing', `${seems}, so the spacing is probably mistyped. ${SPACING_REMEDY}`)
  }
  const message =
    `Clock drift cannot be known from one sweep per loudspeaker, so neither can the usable separation. ${seems}: if it ` +
    `is not, the spacing is wrong or the clocks drift (${distance(TYPICAL_DRIFT * periodSeconds)} for each 100 ppm), and filters ` +
    'made from this plant will cancel little. Use the application’s own stimulus.'
  return finding('warning', 'drift-unknown', message)
}

/** With no chirps, a click is the only sign of lost frames, and nothing can show that it was harmless. */
function transientFinding(transient: Transient, sampleRateHz: number): Finding {
  const what = `A sweep was disturbed by ${describeTransient(transient, sampleRateHz)}`
  if (transient.kind === 'thump') return finding('warning', 'disturbance', `${what}. Measure again in quiet.`)
  throw new BadTake(
    'dropout',
    `${what}. That may be a tick in the room or lost frames, and a sweep made elsewhere cannot tell them apart. ` +
      'Measure again, if possible with the application’s own stimulus.',
  )
}

/** The time at which the left sweep starts. */
function findSweeps(search: Audio, probe: Probe, spacingSeconds: number): number {
  const matches = matchesOf(search, probe)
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
  const origin = bestOrigin(expected, 0, twoSweeps ? latest : latest - spacingSeconds)
  const strengths = expected.map((each) => strengthAt(each, origin))
  if (twoSweeps && Math.min(...strengths) < 0.5 * others[second]) {
    const way = apart(second) < spacingSeconds ? 'less' : 'more'
    const message = `The sweeps in the recording lie ${way} than ${spacingSeconds} s apart. ${SPACING_REMEDY}`
    throw new BadTake('no-sweep', message)
  }
  const missesTheBest = Math.max(...strengths) < 0.5 * matches.strengths[best]
  if (missesTheBest || origin + spacingSeconds > latest + SPEAKER_SPREAD_SECONDS) throw incomplete('end')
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
  const delays = groupDelaySamples(samples, size)
  const perOctave = powerOf(fft(samples, size)).map((power, k) => power * k)
  const pink = movingAverage(perOctave, (50 * size) / sampleRateHz)
  const audible = 0.01 * peakOf(pink)
  const typical = medianOf(pink.filter((level) => level > audible))
  const top = pink.findLastIndex((level) => level > EDGE_SHARE * typical)
  const secondsAt = (bin: number): number =>
    medianOf(delays.subarray(0.98 * bin, 1.02 * bin + 1)) / sampleRateHz
  const [low, middle, high] = [18, 6, 2].map((divisor) => secondsAt(top / divisor))
  if (!(low < middle && middle < high && high - low > 0.02)) {
    throw new Refusal('The sweep file must hold one sweep that rises in frequency.')
  }
  return {
    probe: { samples, sampleRateHz, lowHz: 0, highHz: (top * sampleRateHz) / size },
    riseSeconds: (high - low) / Math.log(9),
    logarithmic: Math.abs(high - 2 * middle + low) < 0.05 * (high - low),
  }
}
