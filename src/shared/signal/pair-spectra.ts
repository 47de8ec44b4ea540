import type { Spectrum } from './fft'
import { pairMatrix, type PerPath, perPath, requirePair } from './pair'
import { cascade, minor, pathsOf, spectraOf } from './path-spectra'
import type { PathKind, PathSet } from './paths'
import { multiply, negated } from './spectrum'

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

/** The adjugate times `factor`. With one over the determinant, that is the inverse. */
export function adjugateTimes({ LL, LR, RL, RR }: PairSpectra, factor: Spectrum): PairSpectra {
  const adjugate = { LL: RR, LR: negated(LR), RL: negated(RL), RR: LL }
  return perPath((name) => multiply(adjugate[name], factor))
}
