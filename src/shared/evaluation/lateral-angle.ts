// The lateral angle at which a sound is heard, from its interaural time differences below 1.4 kHz, after the models of
// Dietz et al. (2011) and Wierstorf et al. (2013). It tells nothing of front, back or height.
import { powerToDb } from '../signal/decibels'
import { energyOf } from '../signal/audio'
import { medianOf, quantileOf } from '../signal/statistics'

/** The model hears nothing above 2 kHz, so it works at this rate. */
export const MODEL_RATE_HZ = 6000

/** The left and the right ear's signal at `MODEL_RATE_HZ`. */
export type EarSignals = readonly Float64Array[]

const BAND_COUNT = 12
const [LOWEST_HZ, HIGHEST_HZ] = [200, 1400]
/** Glasberg and Moore's bandwidth of the ear's filters is `ERB_AT_ZERO_HZ + f / EAR_Q`. */
const [ERB_AT_ZERO_HZ, EAR_Q] = [24.7, 9.265]
const GAMMATONE_ORDER = 4
/** A gammatone of that order decays at this many times its equivalent rectangular bandwidth. */
const GAMMATONE_DECAY = 1.019
/** Interaural phase and coherence are averaged over this many periods. */
const AVERAGED_PERIODS = 5
/** Only moments this coherent count, which leaves out most of a room's reverberation. */
const COHERENT = 0.98
/** A band with fewer coherent moments than this share is judged by that share of its most coherent ones. */
const LEAST_SHARE = 0.05
/** A level difference above this tells the side, where the phase alone could mean either. */
const SIDED_DB = 2.5
/** Bands further than this from the median of all are left out. */
const OUTLIER_DEG = 30

/** Evenly spaced on the ERB scale. */
const CENTRES_HZ = Array.from({ length: BAND_COUNT }, (_, band) => {
  const corner = ERB_AT_ZERO_HZ * EAR_Q
  const ratio = (HIGHEST_HZ + corner) / (LOWEST_HZ + corner)
  return (LOWEST_HZ + corner) * ratio ** (band / (BAND_COUNT - 1)) - corner
})

/** The analytic signal of one band: a chain of complex one-pole filters. */
function gammatone(samples: Float64Array, centreHz: number): { re: Float64Array; im: Float64Array } {
  const bandwidthHz = ERB_AT_ZERO_HZ + centreHz / EAR_Q
  const radius = Math.exp((-2 * Math.PI * GAMMATONE_DECAY * bandwidthHz) / MODEL_RATE_HZ)
  const turn = (2 * Math.PI * centreHz) / MODEL_RATE_HZ
  const [poleRe, poleIm] = [radius * Math.cos(turn), radius * Math.sin(turn)]
  const [re, im] = [samples.slice(), new Float64Array(samples.length)]
  for (let stage = 0; stage < GAMMATONE_ORDER; stage++) {
    for (let n = 1; n < re.length; n++) {
      re[n] += poleRe * re[n - 1] - poleIm * im[n - 1]
      im[n] += poleRe * im[n - 1] + poleIm * re[n - 1]
    }
  }
  return { re, im }
}

/** How much earlier the left ear hears one band, over its coherent moments. NaN if an ear is silent there. */
function timeDifferenceS(ears: EarSignals, centreHz: number): number {
  const [left, right] = ears.map((samples) => gammatone(samples, centreHz))
  const kept = Math.exp(-centreHz / (AVERAGED_PERIODS * MODEL_RATE_HZ))
  const [phases, coherences] = [0, 1].map(() => new Float64Array(left.re.length))
  for (let n = 0, re = 0, im = 0, size = 0; n < phases.length; n++) {
    const crossRe = left.re[n] * right.re[n] + left.im[n] * right.im[n]
    const crossIm = left.im[n] * right.re[n] - left.re[n] * right.im[n]
    re = kept * re + crossRe
    im = kept * im + crossIm
    size = kept * size + Math.sqrt(crossRe * crossRe + crossIm * crossIm)
    phases[n] = Math.atan2(im, re)
    coherences[n] = Math.sqrt(re * re + im * im) / size || 0
  }
  const least = Math.min(COHERENT, quantileOf(coherences, 1 - LEAST_SHARE))
  if (least === 0) return NaN
  const levelDb = powerToDb(energyOf(left.re)) - powerToDb(energyOf(right.re))
  const side = Math.abs(levelDb) > SIDED_DB ? Math.sign(levelDb) : 0
  const unwrapped = phases
    .filter((_, n) => coherences[n] >= least)
    .map((phase) => (phase * side < 0 ? phase + 2 * Math.PI * side : phase))
  return medianOf(unwrapped) / (2 * Math.PI * centreHz)
}

const TABLE_STEP_DEG = 5
const ANGLES_DEG = Array.from({ length: 180 / TABLE_STEP_DEG + 1 }, (_, index) => index * TABLE_STEP_DEG - 90)
const AHEAD = ANGLES_DEG.indexOf(0)

/** What a head has learnt: in each band, the time difference in seconds of a real source at each of `ANGLES_DEG`. */
export type AngleTable = readonly (readonly number[])[]

/** `earsFor` gives what the head hears of a real source at an azimuth. */
export function learnAngles(earsFor: (azimuthDeg: number) => EarSignals): AngleTable {
  const heard = ANGLES_DEG.map(earsFor)
  return CENTRES_HZ.map((centreHz) => {
    const differences = heard.map((ears) => timeDifferenceS(ears, centreHz))
    // From straight ahead outwards, no step between neighbours is as large as half a period.
    for (const step of [-1, 1]) {
      for (let index = AHEAD + step; index in differences; index += step) {
        const periods = Math.round((differences[index] - differences[index - step]) * centreHz)
        differences[index] -= periods / centreHz
      }
    }
    return differences
  })
}

/** A difference up to this many times that of a source at the side is heard there. No source gives a larger one. */
const LARGEST_NATURAL = 1.2

/** The angle nearest to straight ahead that has this difference, or NaN if no real source comes near it. */
function angleFor(differenceS: number, differencesS: readonly number[]): number {
  const step = differenceS < differencesS[AHEAD] ? -1 : 1
  for (let index = AHEAD; index + step in ANGLES_DEG; index += step) {
    const share = (differenceS - differencesS[index]) / (differencesS[index + step] - differencesS[index])
    if (share >= 0 && share <= 1) return ANGLES_DEG[index] + step * share * TABLE_STEP_DEG
  }
  return differenceS / differencesS[ANGLES_DEG.indexOf(90 * step)] <= LARGEST_NATURAL ? 90 * step : NaN
}

/** From −90° at the right to 90° at the left. Null if no band has a time difference that a real source could give. */
export function heardAngleDeg(ears: EarSignals, table: AngleTable): number | null {
  const anglesDeg = CENTRES_HZ.map((centreHz, band) => angleFor(timeDifferenceS(ears, centreHz), table[band]))
  const byBand = anglesDeg.filter((angleDeg) => !Number.isNaN(angleDeg))
  if (byBand.length === 0) return null
  const middle = middleOf(byBand)
  const agreeing = byBand.filter((angleDeg) => Math.abs(angleDeg - middle) <= OUTLIER_DEG)
  return agreeing.length > 0 ? middleOf(agreeing) : middle
}

/** The median, as the mean of both middle values when the count is even, so that left and right are treated alike. */
function middleOf(anglesDeg: readonly number[]): number {
  return (medianOf(anglesDeg) - medianOf(anglesDeg.map((angleDeg) => -angleDeg))) / 2
}
