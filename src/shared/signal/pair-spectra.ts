import type { Spectrum } from './fft'
import { pairMatrix, type PerPath, requirePair } from './pair'
import { cascade, minor, pathsOf, spectraOf } from './path-spectra'
import type { PathKind, PathSet } from './paths'
import { negated } from './spectrum'

/** One complex matrix [[LL, RL], [LR, RR]] per bin, for the methods that exist only for a pair. */
export type PairSpectra = PerPath<Spectrum>

export function pairSpectraOf(set: PathSet, size: number): PairSpectra {
  return requirePair(spectraOf(set, size))
}

export function pairPathsOf<Kind extends PathKind>(
  kind: Kind,
  spectra: PairSpectra,
  sampleRateHz: number,
): PathSet<Kind> {
  return pathsOf(kind, pairMatrix(spectra), sampleRateHz)
}

export function pairCascade(second: PairSpectra, first: PairSpectra): PairSpectra {
  return requirePair(cascade(pairMatrix(second), pairMatrix(first)))
}

/** LL·RR − LR·RL */
export function determinant({ LL, LR, RL, RR }: PairSpectra): Spectrum {
  return minor([LL, LR], [RL, RR])
}

export function adjugate({ LL, LR, RL, RR }: PairSpectra): PairSpectra {
  return { LL: RR, LR: negated(LR), RL: negated(RL), RR: LL }
}
