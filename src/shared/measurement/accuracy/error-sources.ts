import { excerpt } from '../../signal/audio'
import { curveAt, type CurvePoints } from '../../signal/curve'
import { dbToGain } from '../../signal/decibels'
import { fft, nextPowerOfTwo, type Spectrum } from '../../signal/fft'
import { movingAverage } from '../../signal/moving-average'
import { onsetOf } from '../../signal/onset'
import type { PathSpectra } from '../../signal/path-spectra'
import type { PathMatrix } from '../../signal/paths'
import { DIRECT_SHARE } from '../../signal/sidedness'
import { binFrequencies, powerOf, product, times } from '../../signal/spectrum'
import { added, sumOf } from '../../signal/statistics'
import { faded } from '../../signal/windows'
import { distortionByLoudspeaker, noisesOf, type Quality } from '../checks/quality'
import { type Average, weightsOf } from '../repeats/average'
import type { Landmarks } from '../responses/crop'
import { octaveDecayOf, octavesAt } from '../responses/octave-decay'
import { type EarlyResponse, earlyResponseOf, NOISE_ALLOWANCE, quieterNoise } from '../timing/compare'
import type { TimedTake } from '../timing/synchronise'
import { type Canceller, cancellerOf, excessOver, type Leakage, leakageFrom, leakageOn } from './leakage'

// Each function estimates one way in which the plant is wrong, as the crosstalk that it will leave.

/** Filters of the default length invert this much of a response, so later errors do not reach them. */
export const INVERTED_SECONDS = 0.085
/** The fade keeps the cut from spreading the loud bands into the quiet ones. */
const FADE_SECONDS = 0.005
/** A transform of this many seconds gives the lowest third octave a bin of its own. */
const TRANSFORM_SECONDS = 0.125
/** Eight independent bins steady the noise's spectrum, and still keep rumble out of the midrange. */
const NOISE_SMOOTHING_HZ = 80

/** A take whose sweeps have been timed and averaged. */
export interface AveragedTake extends TimedTake, Landmarks {
  readonly averages: readonly Average[]
  readonly quality: Quality
}

/** The take, with the stretch of its responses that filters will invert, and those filters. */
export interface JudgedTake extends AveragedTake {
  readonly canceller: Canceller
  readonly size: number
  readonly judgedSamples: number
}

export function judgedTakeOf(take: AveragedTake): JudgedTake {
  const lastPeak = Math.max(...take.averages.map(({ peak }) => peak))
  const judgedSamples = Math.min(take.end, lastPeak + take.samplesIn(INVERTED_SECONDS)) - take.start
  const size = nextPowerOfTwo(Math.max(judgedSamples, TRANSFORM_SECONDS * take.sampleRateHz))
  const cut = { ...take, size, judgedSamples }
  const plant = take.averages.map(({ ears }, speaker) => judgedSpectra(cut, speaker, ears))
  return { ...cut, canceller: cancellerOf(take, plant) }
}

/** One microphone stands for both ears of a head that shadows the far one by 6 dB, so that it is judged like them. */
function atBothEars(ears: readonly Float64Array[], speaker: number): readonly Float64Array[] {
  if (ears.length === 2) return ears
  return [0, 1].map((ear) => ears[0].map((value) => (ear === speaker % 2 ? value : value / 2)))
}

function judgedSpectra(
  { start, size, judgedSamples, samplesIn }: Omit<JudgedTake, 'canceller'>,
  speaker: number,
  ears: readonly Float64Array[],
): Spectrum[] {
  const fade = Math.min(judgedSamples >> 2, samplesIn(FADE_SECONDS))
  const stretches = ears.map((response) => faded(excerpt(response, start, judgedSamples), 0, fade))
  return atBothEars(stretches, speaker).map((samples) => fft(samples, size))
}

/** Reverberation can outlast the response and harmonics come ahead of it, so the quieter side gives the noise. */
function noisePowers(take: JudgedTake): PathMatrix<Float64Array> {
  const { averages, size, judgedSamples, sampleRateHz } = take
  return averages.map(({ ears }, speaker) =>
    atBothEars(ears, speaker).map((response) => {
      const [ahead, after] = noisesOf(take, response, judgedSamples).map((noise) =>
        movingAverage(powerOf(fft(noise, size)), (NOISE_SMOOTHING_HZ * size) / sampleRateHz),
      )
      return ahead.map((power, k) => Math.min(power, after[k]))
    }),
  )
}

/** Changes from one repeat to the next are not independent as noise is, so averaging lowers them by less. */
function averagingGain(repeats: number): number {
  return Math.min(repeats, Math.sqrt(2 * repeats))
}

/** Steady noise, and whatever else makes the repeats differ. */
export function noiseAndScatter(take: JudgedTake): { noise: Leakage; scatter: Leakage } {
  const { averages, canceller, size, sampleRateHz } = take
  const noises = noisePowers(take)
  const parts = averages.map(({ used }, speaker) => {
    const weights = used.map(({ spoilt }) => weightsOf(spoilt, size, sampleRateHz))
    const spectra = used.map(({ ears }) => judgedSpectra(take, speaker, ears))
    const counts = added(weights)
    const inMean = (powers: Float64Array): Float64Array =>
      powers.map((power, k) => (counts[k] < 1.5 ? 0 : power / averagingGain(counts[k])))
    const atEars = [0, 1].map((ear) => spectra.map((ears) => ears[ear]))
    return {
      all: atEars.map((repeats) => inMean(varianceOf(repeats, weights))),
      ofNoise: noises[speaker].map((noise) => inMean(product(counts, noise))),
    }
  })
  const [all, ofNoise] = [parts.map((part) => part.all), parts.map((part) => part.ofNoise)]
  const scatter = excessOver(leakageFrom(canceller, all), leakageFrom(canceller, ofNoise))
  return { noise: leakageFrom(canceller, noises), scatter }
}

/** The weighted sample variance at each bin. */
function varianceOf(spectra: readonly Spectrum[], weights: readonly Float64Array[]): Float64Array {
  return added(weights).map((count, k) => {
    let [re, im, power] = [0, 0, 0]
    for (let n = 0; n < spectra.length; n++) {
      re += weights[n][k] * spectra[n].re[k]
      im += weights[n][k] * spectra[n].im[k]
      power += weights[n][k] * (spectra[n].re[k] ** 2 + spectra[n].im[k] ** 2)
    }
    return Math.max(0, power - (re * re + im * im) / count) / Math.max(0.5, count - 1)
  })
}

/** The leakage of errors that are each path's power times a share, which depends on loudspeaker and frequency. */
function leakageOfShares(take: JudgedTake, shareOf: (speaker: number) => (hz: number) => number): Leakage {
  const frequenciesHz = binFrequencies(take.size, take.sampleRateHz)
  const powers = take.canceller.plant.map((ears, speaker) => {
    const shares = frequenciesHz.map(shareOf(speaker))
    return ears.map((path) => product(powerOf(path), shares))
  })
  return leakageFrom(take.canceller, powers)
}

/**
 * A loudspeaker that is mistimed by τ is wrong by ω·τ of itself. Repeats that take turns share about half of a slow
 * wander between the loudspeakers, and that half does no harm.
 */
export function mistiming(take: JudgedTake): Leakage {
  const wanderSeconds = take.timing.wanderSamples / take.sampleRateHz
  return leakageOfShares(take, (speaker) => {
    const { length } = take.averages[speaker].used
    const gain = length > 1 ? 2 * averagingGain(length) : 1
    return (hz) => (2 * Math.PI * hz * wanderSeconds) ** 2 / gain
  })
}

/** Whatever flattens a wave takes at least as much from it as it puts into the third harmonic. */
export function flattening(take: JudgedTake): Leakage {
  const { quality } = take
  return leakageOfShares(take, (speaker) => {
    const third = distortionByLoudspeaker(quality)[speaker].find(({ order }) => order === 3)
    const shareIn = (band: number): number => dbToGain(third?.levelsDb[band] ?? -Infinity) ** 2
    const shares: CurvePoints = quality.frequenciesHz.map((hz, band) => [hz, shareIn(band)])
    return (hz) => curveAt(shares, hz)
  })
}

export function earlyResponsesOf(take: JudgedTake, probe: 'sweeps' | 'softChirp' | number): EarlyResponse[] {
  return take.loudspeakers.map(({ chirps, softChirp }, speaker) => {
    const chirp = probe === 'sweeps' ? null : probe === 'softChirp' ? softChirp : chirps[probe]
    const { ears, peak } = chirp ?? take.averages[speaker]
    return earlyResponseOf(take, { ears: atBothEars(ears, speaker), peak }, take.size)
  })
}

const spectraIn = (responses: readonly EarlyResponse[]): PathSpectra =>
  responses.map(({ spectra }) => spectra)

/**
 * A sweep with no repeat is checked against the chirps: each end's are a quick measurement of their own, on which the
 * filters can be tried. What harms all loudspeakers' chirps alike leaks nothing, and the better end counts.
 */
export function disagreementWithChirps(take: JudgedTake): Leakage {
  const { averages, timing, timingBand, canceller } = take
  if (averages.every(({ used }) => used.length > 1) || timing.chirpEnds.length === 0) {
    return new Float64Array(canceller.bands.length)
  }
  const early = cancellerOf(take, spectraIn(earlyResponsesOf(take, 'sweeps')))
  const ends = timing.chirpEnds.map((end) => earlyResponsesOf(take, end))
  const noise = ends[0].map((own, speaker) => quieterNoise(own, ends[ends.length - 1][speaker]))
  const leakages = ends
    .map(spectraIn)
    .map((plant) => excessOver(leakageOn(early, plant), leakageFrom(early, noise, plant), NOISE_ALLOWANCE))
  return Float64Array.from(canceller.bands, ({ lowHz, highHz }, band) => {
    const chirpsReach = lowHz >= timingBand.lowHz * 0.95 && highHz <= timingBand.highHz * 1.1
    return chirpsReach ? Math.min(...leakages.map((each) => each[band])) : 0
  })
}

const isLoneAndDisturbed = ({ used, disturbed }: Average): boolean => used.length === 1 && disturbed

/** A loudspeaker's own sound begins less than this ahead of where it reaches a quarter of its peak. */
const RISE_SECONDS = 0.001
/** What a lost block takes out of a response spreads evenly to both sides of the arrival. */
const WHOLE_OVER_AHEAD = 2

/**
 * Nothing can come ahead of the direct sound, so what a disturbed sweep with no repeat holds there is a sample of its
 * error. This is the only check of such a sweep below the chirps' band.
 */
export function aheadOfTheSound({ averages, leadSeconds, canceller, size, samplesIn }: JudgedTake): Leakage {
  const [rise, lead] = [RISE_SECONDS, leadSeconds].map(samplesIn)
  const errorPowers = averages.map((average, speaker) => {
    const gain = isLoneAndDisturbed(average) ? WHOLE_OVER_AHEAD : 0
    const upToPeak = atBothEars(average.ears, speaker).map((path) =>
      excerpt(path, average.peak - lead, lead + 1),
    )
    const end = Math.max(0, onsetOf(upToPeak, DIRECT_SHARE) - (rise >> 1))
    return upToPeak.map((samples) =>
      times(powerOf(fft(faded(samples.subarray(0, end), lead >> 2, rise), size)), gain),
    )
  })
  return leakageFrom(canceller, errorPowers)
}

/** A room's sound only dies away, so a frame with this many times the power of an earlier one holds something else. */
const SWELL_RATIO = 10
/** A frame reaches one frame to either side, so the direct sound is in this many. */
const DIRECT_FRAMES = 2

/** A noise during a sweep with no repeat lands inside the response at the frequencies that the sweep has just passed. */
export function swellsInTheDecay(take: JudgedTake): Leakage {
  const { sampleRateHz } = take
  const octaves = octavesAt(sampleRateHz)
  const stretch = { leadSeconds: 0, spanSeconds: INVERTED_SECONDS, sampleRateHz }
  return leakageOfShares(take, (speaker) => {
    const average = take.averages[speaker]
    if (!isLoneAndDisturbed(average)) return () => 0
    const { powers } = octaveDecayOf(average.ears, average.peak, stretch)
    const shares = powers.map((frames) => {
      const isSwell = (power: number, n: number): boolean =>
        n >= DIRECT_FRAMES && power > SWELL_RATIO * Math.min(...frames.subarray(0, n))
      return sumOf(frames.filter(isSwell)) / sumOf(frames)
    })
    return (hz) => shares[octaves.findLastIndex(({ lowHz }) => lowHz <= hz)]
  })
}
