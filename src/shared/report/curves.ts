import { fftSizeOf, type Spectrum } from '../signal/fft'
import { smoothOverOctaves } from '../signal/octave-smoothing'
import { PATH_NAMES, type PerPath } from '../signal/pair'
import type { PairSpectra } from '../signal/pair-spectra'
import { binFrequencies, levelsDb } from '../signal/spectrum'
import { type Axis, axisFor, type Plot, type Trace } from './plot'

const LOW_HZ = 50
const POINTS_PER_OCTAVE = 24
const SMOOTHING_OCTAVES = 1 / 6
const LEVEL_SPAN_DB = 60

/** As in the application's light theme. */
export const PATH_STYLES: PerPath<Pick<Trace, 'colour' | 'dashes'>> = {
  LL: { colour: '#0072b2' },
  LR: { colour: '#009e73', dashes: '5 3' },
  RL: { colour: '#cc79a7', dashes: '2 2' },
  RR: { colour: '#d55e00' },
}

type Points = [number, number][]

function frequencyAxis(sampleRateHz: number): Axis {
  return { label: 'Frequency (Hz)', min: LOW_HZ, max: Math.min(20000, 0.45 * sampleRateHz), log: true }
}

function levelPoints(spectrum: Spectrum, sampleRateHz: number): Points {
  const size = fftSizeOf(spectrum)
  const frequenciesHz = binFrequencies(size, sampleRateHz)
  const levels = smoothOverOctaves(frequenciesHz, levelsDb(spectrum), SMOOTHING_OCTAVES, 'power')
  const count = Math.floor(POINTS_PER_OCTAVE * Math.log2(frequencyAxis(sampleRateHz).max / LOW_HZ))
  return Array.from({ length: count + 1 }, (_, n) => {
    const bin = Math.round((LOW_HZ * 2 ** (n / POINTS_PER_OCTAVE) * size) / sampleRateHz)
    return [frequenciesHz[bin], levels[bin]]
  })
}

/** Intended ear over other ear, as the mean of both inputs. */
export function separationPoints(ears: PairSpectra, sampleRateHz: number): Points {
  const [LL, LR, RL, RR] = PATH_NAMES.map((name) => levelPoints(ears[name], sampleRateHz))
  return LL.map(([hz, db], n) => [hz, (db - LR[n][1] + RR[n][1] - RL[n][1]) / 2])
}

export function frequencyPlot(
  caption: string,
  label: string,
  traces: readonly Trace[],
  sampleRateHz: number,
  spanDb = LEVEL_SPAN_DB,
): Plot {
  const levels = traces.flatMap(({ points }) => points.map(([, db]) => db))
  return {
    caption: `${caption}, smoothed over 1/6 octave`,
    x: frequencyAxis(sampleRateHz),
    y: axisFor(label, levels, 20, spanDb),
    traces,
  }
}

export function magnitudePlot(caption: string, spectra: PairSpectra, sampleRateHz: number): Plot {
  const traces = PATH_NAMES.map((name) => ({
    label: name,
    ...PATH_STYLES[name],
    points: levelPoints(spectra[name], sampleRateHz),
  }))
  return frequencyPlot(caption, 'Level (dB)', traces, sampleRateHz)
}
