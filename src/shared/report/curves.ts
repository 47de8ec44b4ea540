import { evaluationSize } from '../evaluation/indices'
import type { EarCurves } from '../evaluation/virtual-system'
import { fft } from '../signal/fft'
import { smoothOverOctaves } from '../signal/octave-smoothing'
import { PATH_NAMES, type PathName, type PerPath } from '../signal/pair'
import { loudspeakerCount, type PathSet } from '../signal/paths'
import { binFrequencies, levelsDb } from '../signal/spectrum'
import { type Axis, axisFor, type Plot, type Trace } from './plot'

const LOW_HZ = 50
const POINTS_PER_OCTAVE = 24
const SMOOTHING_OCTAVES = 1 / 6
const LEVEL_SPAN_DB = 60

type Style = Pick<Trace, 'colour' | 'dashes'>

/** As in the application's light theme. */
const PATH_STYLES: PerPath<Style> = {
  LL: { colour: '#0072b2' },
  LR: { colour: '#009e73', dashes: '5 3' },
  RL: { colour: '#cc79a7', dashes: '2 2' },
  RR: { colour: '#d55e00' },
}
/** Four colours and four kinds of line tell sixteen loudspeakers apart. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7']
const DASHES = [undefined, '5 3', '2 2', '9 2 2 2']

function loudspeakerStyle(index: number): Style {
  return { colour: COLOURS[index % 4], dashes: DASHES[(index + Math.floor(index / 4)) % 4] }
}

export type Points = [number, number][]

function frequencyAxis(sampleRateHz: number): Axis {
  return { label: 'Frequency (Hz)', min: LOW_HZ, max: Math.min(20000, 0.45 * sampleRateHz), log: true }
}

/** `levels` run from 0 Hz to half the rate. */
function levelPoints(levels: Float64Array, sampleRateHz: number): Points {
  const size = 2 * (levels.length - 1)
  const frequenciesHz = binFrequencies(size, sampleRateHz)
  const smoothed = smoothOverOctaves(frequenciesHz, levels, SMOOTHING_OCTAVES, 'power')
  const count = Math.floor(POINTS_PER_OCTAVE * Math.log2(frequencyAxis(sampleRateHz).max / LOW_HZ))
  return Array.from({ length: count + 1 }, (_, n) => {
    const bin = Math.round((LOW_HZ * 2 ** (n / POINTS_PER_OCTAVE) * size) / sampleRateHz)
    return [frequenciesHz[bin], smoothed[bin]]
  })
}

/** Intended ear over other ear, as the mean of both inputs. */
export function separationPoints(ears: EarCurves, sampleRateHz: number): Points {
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

function pairTraces(pointsOf: (name: PathName, index: number) => Points): Trace[] {
  return PATH_NAMES.map((name, index) => ({
    label: name,
    ...PATH_STYLES[name],
    points: pointsOf(name, index),
  }))
}

/** A pair's four paths share one plot. More loudspeakers get one for each ear or input, with a trace for each of them. */
export function pathTraces(
  set: PathSet,
  loudspeakerNames: readonly string[],
  pointsOf: (samples: Float64Array) => Points,
): { suffix: string; traces: Trace[] }[] {
  if (loudspeakerCount(set) === 2)
    return [{ suffix: '', traces: pairTraces((_, index) => pointsOf(set.paths.flat()[index])) }]
  const isPlant = set.kind === 'plant'
  return ['left', 'right'].map((word, side) => ({
    suffix: `, ${word} ${isPlant ? 'ear' : 'input'}`,
    traces: loudspeakerNames.map((label, index) => ({
      label,
      ...loudspeakerStyle(index),
      points: pointsOf(isPlant ? set.paths[index][side] : set.paths[side][index]),
    })),
  }))
}

export function magnitudePlots(caption: string, set: PathSet, loudspeakerNames: readonly string[]): Plot[] {
  const pointsOf = (samples: Float64Array): Points =>
    levelPoints(levelsDb(fft(samples, evaluationSize(0, samples.length))), set.sampleRateHz)
  return pathTraces(set, loudspeakerNames, pointsOf).map(({ suffix, traces }) =>
    frequencyPlot(caption + suffix, 'Level (dB)', traces, set.sampleRateHz),
  )
}

export function earPlot(caption: string, ears: EarCurves, sampleRateHz: number): Plot {
  return frequencyPlot(
    caption,
    'Level (dB)',
    pairTraces((name) => levelPoints(ears[name], sampleRateHz)),
    sampleRateHz,
  )
}
