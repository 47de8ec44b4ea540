import { Refusal } from '../../refusal'
import { butterworth, filtered } from '../../signal/butterworth'
import { dbToGain, gainToDb } from '../../signal/decibels'
import { fft, ifft, type Spectrum } from '../../signal/fft'
import { fromPolar, minimumPhase } from '../../signal/minimum-phase'
import { movingAverage } from '../../signal/moving-average'
import { pairFilters, pairMatrix, PATH_NAMES, type PathName, perPath, requirePair } from '../../signal/pair'
import { adjugateTimes, determinant, type PairSpectra } from '../../signal/pair-spectra'
import {
  addedSpectra,
  type Bins,
  conjugate,
  delayed,
  impulseAt,
  levelsDb,
  loudnessOf,
  multiply,
  powerOf,
  product,
  scaled,
  unwrappedPhase,
} from '../../signal/spectrum'
import { peakIndex, quantileOf } from '../../signal/statistics'
import { faded, smoothStep } from '../../signal/windows'
import { taperOf } from '../fir/truncate'
import { wantedPowers } from '../algebra/loudspeaker-vectors'
import { defineMethod, type DesignNote } from '../method'
import { withinOptionalLimit } from '../fir/optional-boost-limit'
import { normalisedSpectra, type PreparedPlants, preparePlants } from '../plants/prepared-plants'
import { SMOOTHED_PRESETS, type SmoothedSettings, smoothedSettings } from './smoothed-settings'

/** The thesis cuts the responses at 512 samples for filters of 4096. */
const GATE_SHARE = 1 / 8
/** The orders of the band-pass and the length of the fade-in are those of the thesis' code. */
const HIGH_PASS_ORDER = 6
const LOW_PASS_ORDER = 24
const FADE_IN_SAMPLES = 5
/** This much room is left before the direct sound, so that the fade-in does not touch it. */
const LEAD_S = 0.002
/** This floor keeps an empty bin from dominating the cepstrum. */
const DETERMINANT_FLOOR_DB = -80
/** The direct sound lasts this long: head and pinna have died out, and most reflections are still to come. */
const GUIDE_MS = 4
/** A minimum-phase inverse rings mostly after its peak, so only this share of the taps lies before. */
const DELAY_SHARE = 1 / 4
/** The thesis asks that no direct filter span more than this. */
const MAX_RANGE_DB = 20

/** Karlberg's thesis, section 3.2 and appendix B.2. */
export const smoothed = defineMethod({
  label: 'Smoothed (thesis)',
  summary: 'Short, gentle filters from the direct sound alone, smoothed in magnitude and phase.',
  settings: smoothedSettings,
  usesAllPositions: false,
  pairOnly: true,
  presets: SMOOTHED_PRESETS,
  design(input, settings) {
    const prepared = preparePlants(input, settings, GATE_SHARE)
    const { taps, sampleRateHz } = prepared
    const common = minimumPhaseReciprocal(prepared)
    const ideal = adjugateTimes(requirePair(prepared.plants[0]), common)
    const lagMs = (1000 * Math.max(...prepared.lagSamples)) / sampleRateHz
    const guideMs = Math.min(prepared.gateMs, GUIDE_MS + lagMs)
    const direct = normalisedSpectra(input.plants[0], guideMs, prepared)
    const guides = adjugateTimes(requirePair(direct), common)
    const bandPass = bandPassFor(prepared, settings)
    const bandPassed = perPath((name) => bandPass(ideal[name]))
    const stereoGain = dbToGain(loudnessDb(bandPassed, prepared))
    const smooth = perPath((name) => {
      const flatGain = isDirect(name) ? stereoGain : 0
      const parts = { filter: bandPassed[name], guide: bandPass(guides[name]), flatGain }
      return smoothedFilter(parts, prepared, settings)
    })
    const whole = settings.crossover ? withCrossover(smooth, prepared, settings) : smooth

    const peaks = [smooth.LL, smooth.RR].map((filter) => peakIndex(ifft(filter)))
    const delaySamples = Math.round(DELAY_SHARE * taps)
    const taper = taperOf(prepared, delaySamples)
    const shift = delaySamples - Math.min(...peaks)
    const paths = perPath((name) => product(ifft(delayed(whole[name], shift)), taper))

    const offsetDb = loudnessDb(whole, prepared)
    const extraCurves = PATH_NAMES.map((name) => ({
      label: `Ideal C_${name}`,
      levelsDb: levelsDb(ideal[name]).map((db) => db - offsetDb),
    }))
    const filters = pairFilters(sampleRateHz, paths)
    const notes = [rangeCheck(whole, prepared.bins)]
    return withinOptionalLimit(prepared, filters, settings.maxBoostDb, { notes, extraCurves })
  },
})

function isDirect(name: PathName): boolean {
  return name[0] === name[1]
}

function loudnessDb(filters: PairSpectra, { plants, bins }: PreparedPlants): number {
  return loudnessOf(wantedPowers(plants[0], pairMatrix(filters)), bins)
}

/** One over the minimum-phase counterpart of the determinant, which has a stable, causal inverse. */
function minimumPhaseReciprocal({ plants, sampleRateHz }: PreparedPlants): Spectrum {
  const inverseDb = levelsDb(determinant(requirePair(plants[0]))).map(
    (db) => -Math.max(db, DETERMINANT_FLOOR_DB),
  )
  return delayed(fromPolar(inverseDb, minimumPhase(inverseDb)), Math.round(LEAD_S * sampleRateHz))
}

function bandPassFor(
  { band, sampleRateHz, size }: PreparedPlants,
  settings: SmoothedSettings,
): (filter: Spectrum) => Spectrum {
  const highPassHz = settings.highPassHz ?? band.lowHz / 2
  if (highPassHz >= band.highHz) {
    throw new Refusal(
      `The high-pass must lie below the top of the band (${band.highHz} Hz); found ${highPassHz} Hz.`,
    )
  }
  const sections = butterworth('high-pass', HIGH_PASS_ORDER, highPassHz, sampleRateHz)
  if (band.highHz < sampleRateHz / 2)
    sections.push(...butterworth('low-pass', LOW_PASS_ORDER, band.highHz, sampleRateHz))
  // Filtering the circular response from rest would add a transient that differs from path to path.
  const response = fft(filtered(new Float64Array(size).fill(1, 0, 1), sections), size)
  return (filter) => fft(faded(ifft(multiply(filter, response)), FADE_IN_SAMPLES, size / 4), size)
}

/**
 * Magnitude and phase each get one span below a split and another above it, and then a third that hides the split.
 * `flatGain` is what the filter has above the band with the `flat` treatment.
 */
function smoothedFilter(
  { filter, guide, flatGain }: { filter: Spectrum; guide: Spectrum; flatGain: number },
  { band, bins, frequenciesHz, size, sampleRateHz }: PreparedPlants,
  settings: SmoothedSettings,
): Spectrum {
  const averaged = (values: Float64Array, spanHz: number): Float64Array =>
    movingAverage(values, Math.round((spanHz * size) / sampleRateHz))
  function joined(values: Float64Array, spansHz: readonly number[], splitHz: number): Float64Array {
    const [low, high] = spansHz.map((spanHz) => averaged(values, spanHz))
    return frequenciesHz.map((hz, k) => (hz <= splitHz ? low[k] : high[k]))
  }
  const { top, magnitudeLowHz, magnitudeHighHz, magnitudeSplitHz, phaseLowHz, phaseHighHz } = settings
  const gains = joined(powerOf(filter).map(Math.sqrt), [magnitudeLowHz, magnitudeHighHz], magnitudeSplitHz)
  if (top !== 'low-pass') gains.fill(top === 'shelf' ? gains[bins.last] : flatGain, bins.last + 1)
  const phaseSplitHz = settings.phaseSplitHz ?? band.highHz
  const phase = joined(guidedPhase(filter, guide), [phaseLowHz, phaseHighHz], phaseSplitHz)
  return fromPolar(averaged(gains, magnitudeLowHz).map(gainToDb), averaged(phase, settings.phaseJoinHz))
}

/**
 * Plain unwrapping slips by a whole turn at a reflection's notch, and smoothing would spread that turn over
 * octaves. So the turns are counted on `guide`, the same filter made from the direct sound alone.
 */
function guidedPhase(filter: Spectrum, guide: Spectrum): Float64Array {
  const { re, im } = multiply(filter, conjugate(guide))
  return unwrappedPhase(guide).map((phase, k) => phase + Math.atan2(im[k], re[k]))
}

/** Appendix B.2.2: complementary linear-phase slopes, with plain stereo at equal loudness and delay above them. */
function withCrossover(
  filters: PairSpectra,
  prepared: PreparedPlants,
  settings: SmoothedSettings,
): PairSpectra {
  const { band, size, frequenciesHz } = prepared
  const fromHz = settings.crossoverFromHz ?? (3 / 4) * band.highHz
  const toHz = settings.crossoverToHz ?? (5 / 6) * band.highHz
  if (toHz <= fromHz) throw new Refusal(`The crossover must run upwards; found ${fromHz} to ${toHz} Hz.`)
  const highPass = frequenciesHz.map((hz) => smoothStep((hz - fromHz) / (toHz - fromHz)))
  const lowPass = highPass.map((gain) => 1 - gain)
  const stereoGain = dbToGain(loudnessDb(filters, prepared))
  return perPath((name) => {
    const low = scaled(filters[name], lowPass)
    if (!isDirect(name)) return low
    const response = ifft(filters[name])
    const peak = peakIndex(response)
    const impulse = impulseAt(peak, size, Math.sign(response[peak]) * stereoGain)
    return addedSpectra([low, scaled(impulse, highPass)])
  })
}

/** The thesis' design criterion: no direct filter spans more than 20 dB inside the band. */
function rangeCheck(filters: PairSpectra, { first, last }: Bins): DesignNote {
  const rangesDb = [filters.LL, filters.RR].map((filter) => {
    const insideDb = levelsDb(filter).subarray(first, last + 1)
    return quantileOf(insideDb, 1) - quantileOf(insideDb, 0)
  })
  const rangeDb = Math.max(...rangesDb)
  const found = `The direct filters span ${rangeDb.toFixed(1)} dB inside the band`
  if (rangeDb <= MAX_RANGE_DB)
    return { severity: 'info', message: `${found}, within the ${MAX_RANGE_DB} dB range.` }
  const message = `${found}, more than the ${MAX_RANGE_DB} dB range. Smooth more, or narrow the band.`
  return { severity: 'warning', message }
}
