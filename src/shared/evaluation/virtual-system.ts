import { fftSizeOf, type Spectrum } from '../signal/fft'
import { perPath, type PerPath, requirePair } from '../signal/pair'
import { cascade, type PathSpectra } from '../signal/path-spectra'
import { firstTwoRoles, type Role, stereoSpectra } from '../signal/roles'
import { binFrequencies, levelsDb } from '../signal/spectrum'

/** Levels in dB of the four paths from the two inputs to the ears. */
export type EarCurves = PerPath<Float64Array>

/** Karlberg's virtual system: an impulse on one input at a time, through the filters and the measured plant. */
export interface VirtualSystem {
  readonly frequenciesHz: Float64Array
  /** With no filters: plain stereo. */
  readonly natural: EarCurves
  /** From inputs to ears. Null where a feedback loop is unstable. */
  readonly filtered: EarCurves | null
}

export type Input = 'left' | 'right'

/** For each input, the path to the ear that it is meant for and the path to the other one. */
export const EAR_PATHS = {
  left: { intended: 'LL', other: 'LR' },
  right: { intended: 'RR', other: 'RL' },
} as const

export function earCurves(ears: PerPath<Spectrum>): EarCurves {
  return perPath((name) => levelsDb(ears[name]))
}

export function virtualSystem(
  filters: PathSpectra | null,
  plant: PathSpectra,
  sampleRateHz: number,
  roles: readonly Role[] = firstTwoRoles(plant.length),
): VirtualSystem {
  return {
    frequenciesHz: binFrequencies(fftSizeOf(plant[0][0]), sampleRateHz),
    natural: earCurves(requirePair(stereoSpectra(plant, roles))),
    filtered: filters && earCurves(requirePair(cascade(plant, filters))),
  }
}
