import type { Quality } from '#shared/measurement/checks/quality'
import { fftSizeOf, nextPowerOfTwo, type Spectrum } from '#shared/signal/fft'
import { pairPaths, PATH_NAMES } from '#shared/signal/pair'
import { type PairSpectra, pairSpectraOf } from '#shared/signal/pair-spectra'
import { lengthOf, type PathSet } from '#shared/signal/paths'
import { binFrequencies, levelsDb } from '#shared/signal/spectrum'
import type { Axis, Trace } from './trace'

export const TIME_AXIS: Axis = { label: 'Time', unit: 'ms' }
export const AMPLITUDE_AXIS: Axis = { label: 'Amplitude', unit: 'linear' }

const plotted = new WeakMap<PathSet, PairSpectra>()

/** Fine enough for the bass, and computed once for each set. */
export function plotSpectra(set: PathSet): PairSpectra {
  const spectra =
    plotted.get(set) ?? pairSpectraOf(set, nextPowerOfTwo(Math.max(set.sampleRateHz / 6, lengthOf(set))))
  plotted.set(set, spectra)
  return spectra
}

export function levelTrace(spectrum: Spectrum, sampleRateHz: number): Pick<Trace, 'x' | 'y' | 'smoothing'> {
  return { x: binFrequencies(fftSizeOf(spectrum), sampleRateHz), y: levelsDb(spectrum), smoothing: 'power' }
}

/** The four frequency responses, named after `symbol`: H for a plant and C for filters. */
export function levelTraces(set: PathSet, symbol: string): Trace[] {
  return PATH_NAMES.map((name) => ({
    label: `${symbol}_${name}`,
    colour: name,
    ...levelTrace(plotSpectra(set)[name], set.sampleRateHz),
  }))
}

export function impulseTraces(set: PathSet, symbol: string): Trace[] {
  const x = set.paths[0][0].map((_, n) => (1000 * n) / set.sampleRateHz)
  return PATH_NAMES.map((name) => ({ label: `${symbol}_${name}`, colour: name, x, y: pairPaths(set)[name] }))
}

export function noiseTrace({ frequenciesHz, ears }: Quality, ear: 'left' | 'right'): Trace {
  return {
    label: 'Noise floor',
    colour: 'muted',
    dashed: true,
    smoothing: 'none',
    x: frequenciesHz,
    y: ears[ear].noiseDb,
  }
}
