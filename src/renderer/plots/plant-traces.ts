import type { Quality } from '#shared/measurement/checks/quality'
import { earCurves, separationCurve } from '#shared/evaluation/virtual-system'
import type { CurveRecord } from '#shared/rig/records'
import { fftSizeOf } from '#shared/signal/fft'
import { firstArrivalSample, gatePaths } from '#shared/signal/gate'
import { pairPaths, PATH_NAMES, type PathName } from '#shared/signal/pair'
import type { Plant } from '#shared/signal/paths'
import {
  conditionNumbers,
  energyTimeCurve,
  groupDelaySamples,
  phaseDeg,
} from '#shared/signal/response-curves'
import { binFrequencies } from '#shared/signal/spectrum'
import { levelTrace, noiseTrace, plotSpectra } from './path-traces'
import { seriesColour, type Trace } from './trace'

/** A plant as the Inspect step shows it. Time counts from its first arrival, as the gate does. */
export interface Shown {
  readonly name: string
  readonly plant: Plant
  readonly gated: Plant
  readonly arrivalSample: number
  /** A gate of T resolves nothing below 1/T. */
  readonly reliable?: readonly [number, number]
}

/** Above these a plant holds next to nothing, and its group delay is that of noise. */
const MEASURED_SHARE_OF_RATE = 0.44
const HIGHEST_AUDIBLE_HZ = 20000

type Values = Pick<Trace, 'x' | 'y'> & Partial<Trace>

export function shownPlant(name: string, plant: Plant, gateMs: number | null): Shown {
  const gated = gateMs === null ? plant : gatePaths(plant, gateMs)
  return {
    name,
    plant,
    gated,
    arrivalSample: firstArrivalSample(plant),
    reliable: gateMs === null ? undefined : [1000 / gateMs, Infinity],
  }
}

const timesMs = ({ plant, arrivalSample }: Shown): Float64Array =>
  plant.paths[0][0].map((_, n) => (1000 * (n - arrivalSample)) / plant.sampleRateHz)
const sizeOf = ({ gated }: Shown): number => fftSizeOf(plotSpectra(gated).LL)
const overFrequency = (shown: Shown, y: Float64Array): Values => ({
  x: binFrequencies(sizeOf(shown), shown.plant.sampleRateHz),
  y,
  reliable: shown.reliable,
})

export const PATH_CURVES = {
  impulse: (shown, path) => ({ x: timesMs(shown), y: pairPaths(shown.plant)[path] }),
  energy: (shown, path) => ({ x: timesMs(shown), y: energyTimeCurve(pairPaths(shown.plant)[path]) }),
  level: ({ gated, reliable }, path) => ({
    ...levelTrace(plotSpectra(gated)[path], gated.sampleRateHz),
    reliable,
  }),
  phase: (shown, path) => ({
    ...overFrequency(shown, phaseDeg(plotSpectra(shown.gated)[path], shown.arrivalSample)),
    smoothing: 'angle',
  }),
  groupDelay(shown, path) {
    const { gated, arrivalSample } = shown
    const size = sizeOf(shown)
    const lastBin = size * Math.min(MEASURED_SHARE_OF_RATE, HIGHEST_AUDIBLE_HZ / gated.sampleRateHz)
    const delays = groupDelaySamples(pairPaths(gated)[path], size)
    return overFrequency(
      shown,
      delays.map((samples, k) =>
        k > lastBin ? NaN : (1000 * (samples - arrivalSample)) / gated.sampleRateHz,
      ),
    )
  },
} satisfies Record<string, (shown: Shown, path: PathName) => Values>

/** All paths in their own colours, with other positions pale behind them; or one path, coloured by position. */
export function pathTraces(
  positions: readonly Shown[],
  only: PathName | 'all',
  curve: keyof typeof PATH_CURVES,
): Trace[] {
  return positions.flatMap((shown, index): Trace[] => {
    if (only !== 'all')
      return [{ ...PATH_CURVES[curve](shown, only), label: shown.name, colour: seriesColour(index) }]
    return PATH_NAMES.map((path) => ({
      ...PATH_CURVES[curve](shown, path),
      label: index === 0 ? `H_${path}` : `H_${path}, ${shown.name}`,
      colour: path,
      faint: index > 0,
    }))
  })
}

export function shadowingTraces(positions: readonly Shown[]): Trace[] {
  return positions.flatMap((shown, index) => {
    const curves = earCurves(plotSpectra(shown.gated))
    return (['left', 'right'] as const).map((side) => ({
      ...overFrequency(
        shown,
        separationCurve(curves, side).map((db) => -db),
      ),
      label: `${side === 'left' ? 'Left' : 'Right'} loudspeaker${index === 0 ? '' : `, ${shown.name}`}`,
      colour: side === 'left' ? 'LL' : 'RR',
      faint: index > 0,
    }))
  })
}

export function conditionTraces(positions: readonly Shown[]): Trace[] {
  return positions.map((shown, index) => ({
    ...overFrequency(shown, conditionNumbers(plotSpectra(shown.gated))),
    label: shown.name,
    colour: seriesColour(index),
    faint: index > 0,
  }))
}

/** A curve in dB SPL or on any other scale is moved to lie on `reference` between 500 Hz and 2 kHz. */
export function curveTrace({ name, points }: CurveRecord, reference: Trace): Trace {
  const middle = (x: ArrayLike<number>, y: ArrayLike<number>): number => {
    const values = Array.from(y).filter((_, n) => x[n] >= 500 && x[n] <= 2000)
    return values.length > 0 ? values.reduce((sum, value) => sum + value) / values.length : y[0]
  }
  const [x, y] = [points.map(([hz]) => hz), points.map(([, db]) => db)]
  const shiftDb = middle(reference.x, reference.y) - middle(x, y)
  return {
    label: `${name}, moved ${shiftDb.toFixed(1)} dB`,
    colour: 'muted',
    dashed: true,
    smoothing: 'none',
    x,
    y: y.map((db) => db + shiftDb),
  }
}

export function noiseTraces(quality: Quality): Trace[] {
  return (['left', 'right'] as const).flatMap((ear): Trace[] => {
    const [name, colour] = ear === 'left' ? (['Left', 'LL'] as const) : (['Right', 'RR'] as const)
    const noise = { ...noiseTrace(quality, ear), colour }
    return [
      { ...noise, label: `${name} ear`, y: quality.ears[ear].signalDb, dashed: false },
      { ...noise, label: `${name} noise` },
    ]
  })
}

export function distortionTraces({ frequenciesHz, distortion }: Quality, speaker: 'left' | 'right'): Trace[] {
  return distortion[speaker]
    .filter(({ levelsDb }) => levelsDb.some((db) => db !== null))
    .map(({ order, levelsDb }) => ({
      label: `Order ${order}`,
      colour: seriesColour(order - 1),
      smoothing: 'none',
      dots: true,
      x: frequenciesHz,
      y: levelsDb.map((db) => db ?? NaN),
    }))
}
