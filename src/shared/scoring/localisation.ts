import { type EarSignals, heardAngleDeg, learnAngles, MODEL_RATE_HZ } from '../evaluation/lateral-angle'
import { degrees, radians } from '../geometry'
import type { ReportProgress } from '../progress'
import { convolve, convolvePaths } from '../signal/convolution'
import type { HrirSet } from '../signal/hrir-set'
import { onsetOf } from '../signal/onset'
import { cascade, pathsOf } from '../signal/path-spectra'
import type { FilterSet, PathSet, Plant } from '../signal/paths'
import { seededRandom } from '../signal/random'
import { resamplePaths } from '../signal/resample'
import { rolesOf } from '../signal/role-proposal'
import { stereoPlant } from '../signal/roles'
import { averageOf } from '../signal/statistics'
import { hrirAt } from '../simulation/hrir'
import { driver, type Scoring } from './scorer'

export interface HeardSource {
  /** Where the source was rendered. Positive is left. */
  readonly azimuthDeg: number
  /** The lateral angle of that direction: a source behind has the same one as its mirror image in front. */
  readonly intendedDeg: number
  /** Null where a feedback loop is unstable, or the ears' time differences are those of no real source. */
  readonly heardDeg: number | null
  /** With no filters: the binaural signal played as plain stereo. */
  readonly naturalDeg: number | null
}

export interface LocalisationRequest extends Omit<Scoring, 'band'> {
  /** It renders the sources, and its own responses teach the model where a time difference comes from. */
  readonly head: HrirSet
  readonly azimuthsDeg: readonly number[]
}

export const DEFAULT_AZIMUTHS_DEG: readonly number[] = [90, 60, 30, 0, -30, -60, -90]

/** It belongs beside every result. */
export const LOCALISATION_LIMITS =
  'This is a model of lateral angle only, from time differences below 1.4 kHz. It tells nothing of front, back or height.'

/** A hundred periods of the lowest band. Longer noise changes the angles by less than a degree. */
const NOISE_SECONDS = 0.5

/** Where a model of hearing places noise that is rendered binaurally and played on each plant. */
export function localise(
  { design, observations, head, azimuthsDeg }: LocalisationRequest,
  report?: ReportProgress,
): HeardSource[][] {
  const random = seededRandom(1)
  const noise = new Float64Array(NOISE_SECONDS * MODEL_RATE_HZ).map(() => random() - 0.5)
  // Only the time while the noise sounds is heard, not the room's decay after it.
  const listen = ({ paths: [ears] }: PathSet): EarSignals => {
    const arrival = onsetOf(ears)
    return ears.map((response) => convolve(noise, response).subarray(arrival, arrival + noise.length))
  }
  const rendered = (azimuthDeg: number): FilterSet => {
    const { left, right } = hrirAt(head, azimuthDeg, 0)
    const hrir: FilterSet = { kind: 'filters', sampleRateHz: head.sampleRateHz, paths: [[left, right]] }
    return resamplePaths(hrir, MODEL_RATE_HZ)
  }
  const table = learnAngles((azimuthDeg) => listen(rendered(azimuthDeg)))
  const sources = azimuthsDeg.map(rendered)
  const anglesThrough = (through: Plant | null): (number | null)[] => {
    const lowered = through && resamplePaths(through, MODEL_RATE_HZ)
    return sources.map((source) => lowered && heardAngleDeg(listen(convolvePaths(lowered, source)), table))
  }

  const play = driver(design)
  return observations.map((observation, index) => {
    const { plant, drive } = play(observation)
    report?.({ fraction: index / observations.length, message: 'Listening with the binaural model' })
    const heard = anglesThrough(
      drive && pathsOf('plant', cascade(plant, drive), observation.plant.sampleRateHz),
    )
    const natural = anglesThrough(stereoPlant(observation.plant, rolesOf(observation)))
    return azimuthsDeg.map((azimuthDeg, source) => ({
      azimuthDeg,
      intendedDeg: Number(degrees(Math.asin(Math.sin(radians(azimuthDeg)))).toFixed(6)),
      heardDeg: heard[source],
      naturalDeg: natural[source],
    }))
  })
}

/** The mean distance between intended and heard angle, or null if any is missing. */
export function meanErrorDeg(
  sources: readonly HeardSource[],
  angle: 'heardDeg' | 'naturalDeg',
): number | null {
  const mean = averageOf(sources.map((source) => Math.abs((source[angle] ?? NaN) - source.intendedDeg)))
  return Number.isNaN(mean) ? null : mean
}
