import type { Quality } from '#shared/measurement/checks/quality'
import { fftSizeOf, nextPowerOfTwo, type Spectrum } from '#shared/signal/fft'
import { PATH_NAMES } from '#shared/signal/pair'
import { type PathSpectra, spectraOf } from '#shared/signal/path-spectra'
import { lengthOf, loudspeakerCount, mapMatrix, type PathSet } from '#shared/signal/paths'
import { binFrequencies, levelsDb } from '#shared/signal/spectrum'
import { type Axis, loudspeakerColour, type Trace } from './trace'

export const TIME_AXIS: Axis = { label: 'Time', unit: 'ms' }
export const AMPLITUDE_AXIS: Axis = { label: 'Amplitude', unit: 'linear' }

const plotted = new WeakMap<PathSet, PathSpectra>()

/** Fine enough for the bass, and computed once for each set. */
export function plotSpectra(set: PathSet): PathSpectra {
  const spectra =
    plotted.get(set) ?? spectraOf(set, nextPowerOfTwo(Math.max(set.sampleRateHz / 6, lengthOf(set))))
  plotted.set(set, spectra)
  return spectra
}

export function levelTrace(spectrum: Spectrum, sampleRateHz: number): Pick<Trace, 'x' | 'y' | 'smoothing'> {
  return { x: binFrequencies(fftSizeOf(spectrum), sampleRateHz), y: levelsDb(spectrum), smoothing: 'power' }
}

/** One path of a set, and how it is drawn. */
export interface DrawnPath extends Pick<Trace, 'label' | 'colour' | 'dashed' | 'side'> {
  readonly source: number
  readonly destination: number
}

/**
 * A pair's paths are named with H for a plant and C for filters, and have their own four colours. With more
 * loudspeakers each has a colour and goes by its entry in `names`, and the right ear's or input's path is dashed.
 */
export function drawnPaths(set: PathSet, names: readonly string[] = []): DrawnPath[] {
  return mapMatrix(set.paths, (_, source, destination): DrawnPath => {
    if (loudspeakerCount(set) === 2) {
      const name = PATH_NAMES[2 * source + destination]
      return { source, destination, label: `${set.kind === 'plant' ? 'H' : 'C'}_${name}`, colour: name }
    }
    const [loudspeaker, side] = set.kind === 'plant' ? [source, destination] : [destination, source]
    const ends = [names[loudspeaker] ?? `Loudspeaker ${loudspeaker + 1}`, 'LR'[side]]
    const label = (set.kind === 'plant' ? ends : ends.reverse()).join(' → ')
    const sideName = `${['Left', 'Right'][side]} ${set.kind === 'plant' ? 'ear' : 'input'}`
    return {
      source,
      destination,
      label,
      colour: loudspeakerColour(loudspeaker),
      dashed: side === 1,
      side: sideName,
    }
  }).flat()
}

export function levelTraces(set: PathSet, names?: readonly string[]): Trace[] {
  return drawnPaths(set, names).map(({ source, destination, ...style }) => ({
    ...style,
    ...levelTrace(plotSpectra(set)[source][destination], set.sampleRateHz),
  }))
}

export function impulseTraces(set: PathSet, names?: readonly string[]): Trace[] {
  const x = set.paths[0][0].map((_, n) => (1000 * n) / set.sampleRateHz)
  return drawnPaths(set, names).map(({ source, destination, ...style }) => ({
    ...style,
    x,
    y: set.paths[source][destination],
  }))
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
