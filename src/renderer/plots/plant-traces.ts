import { distortionByLoudspeaker, type Quality } from '#shared/measurement/checks/quality'
import type { CurveRecord } from '#shared/rig/records'
import { energyOf } from '#shared/signal/audio'
import { fftSizeOf } from '#shared/signal/fft'
import { firstArrivalSample, gatePaths } from '#shared/signal/gate'
import type { PathMatrix, Plant } from '#shared/signal/paths'
import {
  conditionNumbers,
  energyTimeCurve,
  groupDelaySamples,
  phaseDeg,
} from '#shared/signal/response-curves'
import { binFrequencies, levelsDb } from '#shared/signal/spectrum'
import { type DrawnPath, drawnPaths, levelTrace, noiseTrace, plotSpectra } from './path-traces'
import { loudspeakerColour, seriesColour, type Trace } from './trace'

/** A plant as the plots show it. Time counts from its first arrival, as the gate does. */
export interface Shown {
  readonly name: string
  readonly loudspeakerNames?: readonly string[]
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

export function shownPlant(
  name: string,
  plant: Plant,
  gateMs: number | null,
  loudspeakerNames?: readonly string[],
): Shown {
  const gated = gateMs === null ? plant : gatePaths(plant, gateMs)
  return {
    name,
    loudspeakerNames,
    plant,
    gated,
    arrivalSample: firstArrivalSample(plant),
    reliable: gateMs === null ? undefined : [1000 / gateMs, Infinity],
  }
}

const timesMs = ({ plant, arrivalSample }: Shown): Float64Array =>
  plant.paths[0][0].map((_, n) => (1000 * (n - arrivalSample)) / plant.sampleRateHz)
const sizeOf = ({ gated }: Shown): number => fftSizeOf(plotSpectra(gated)[0][0])
const overFrequency = (shown: Shown, y: Float64Array): Values => ({
  x: binFrequencies(sizeOf(shown), shown.plant.sampleRateHz),
  y,
  reliable: shown.reliable,
})

const at = <T>(matrix: PathMatrix<T>, { source, destination }: DrawnPath): T => matrix[source][destination]

export const PATH_CURVES = {
  impulse: (shown, path) => ({ x: timesMs(shown), y: at(shown.plant.paths, path) }),
  energy: (shown, path) => ({ x: timesMs(shown), y: energyTimeCurve(at(shown.plant.paths, path)) }),
  level: ({ gated, reliable }, path) => ({
    ...levelTrace(at(plotSpectra(gated), path), gated.sampleRateHz),
    reliable,
  }),
  phase: (shown, path) => ({
    ...overFrequency(shown, phaseDeg(at(plotSpectra(shown.gated), path), shown.arrivalSample)),
    smoothing: 'angle',
  }),
  groupDelay(shown, path) {
    const { gated, arrivalSample } = shown
    const size = sizeOf(shown)
    const lastBin = size * Math.min(MEASURED_SHARE_OF_RATE, HIGHEST_AUDIBLE_HZ / gated.sampleRateHz)
    const delays = groupDelaySamples(at(gated.paths, path), size)
    return overFrequency(
      shown,
      delays.map((samples, k) =>
        k > lastBin ? NaN : (1000 * (samples - arrivalSample)) / gated.sampleRateHz,
      ),
    )
  },
} satisfies Record<string, (shown: Shown, path: DrawnPath) => Values>

/**
 * All paths in their own colours, with other positions pale behind them; or the one path of that index, coloured
 * by position.
 */
export function pathTraces(
  positions: readonly Shown[],
  only: number | 'all',
  curve: keyof typeof PATH_CURVES,
): Trace[] {
  return positions.flatMap((shown, index): Trace[] => {
    const paths = drawnPaths(shown.plant, shown.loudspeakerNames)
    if (only !== 'all') {
      const label = `${paths[only].label}, ${shown.name}`
      return [{ ...PATH_CURVES[curve](shown, paths[only]), label, colour: seriesColour(index) }]
    }
    return paths.map((path) => ({
      ...PATH_CURVES[curve](shown, path),
      ...path,
      ...behind(path.label, shown, index),
    }))
  })
}

/** The first position is drawn in full, and the others pale under their position's name. */
function behind(label: string, { name }: Shown, index: number): Pick<Trace, 'label' | 'group'> {
  return index === 0 ? { label } : { label: `${label}, ${name}`, group: name }
}

export const SHADOWING_PLOT = {
  title: 'Head shadowing',
  y: { label: 'Far ear re near ear' },
  smoothing: 6,
} as const

export function shadowingTraces(positions: readonly Shown[]): Trace[] {
  return positions.flatMap((shown, index) =>
    plotSpectra(shown.gated).map((ears, loudspeaker) => {
      // A pair keeps its sides, so that swapped wiring shows. Among more, the near ear is the one that hears more.
      const [left, right] = shown.gated.paths[loudspeaker].map(energyOf)
      const near = loudspeaker < 2 ? loudspeaker : Number(right > left)
      const nearDb = levelsDb(ears[near])
      const name =
        shown.loudspeakerNames?.[loudspeaker] ??
        `${['Left', 'Right'][loudspeaker] ?? `No. ${loudspeaker + 1}`} loudspeaker`
      return {
        ...overFrequency(
          shown,
          levelsDb(ears[1 - near]).map((db, k) => db - nearDb[k]),
        ),
        ...behind(name, shown, index),
        colour: loudspeakerColour(loudspeaker),
      }
    }),
  )
}

export const CONDITION_PLOT = {
  title: 'Condition number',
  y: { label: 'σ₁ / σ₂', unit: 'ratio', log: true, min: 1 },
  smoothing: 6,
} as const

export function conditionTraces(positions: readonly Shown[]): Trace[] {
  return positions.map((shown, index) => ({
    ...overFrequency(shown, conditionNumbers(plotSpectra(shown.gated))),
    label: shown.name,
    colour: seriesColour(index),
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

/** The distortion plot shows nothing below these. */
export const DISTORTION_FLOOR = { hz: 40, db: -100 }

/** The harmonics of the take's loudspeaker of this index, less those that would leave no mark on the plot. */
export function distortionTraces(quality: Quality, loudspeaker: number): Trace[] {
  const { frequenciesHz } = quality
  const isVisible = (db: number | null, band: number): boolean =>
    db !== null && db > DISTORTION_FLOOR.db && frequenciesHz[band] >= DISTORTION_FLOOR.hz
  return (distortionByLoudspeaker(quality).at(loudspeaker) ?? [])
    .filter(({ levelsDb }) => levelsDb.some(isVisible))
    .map(({ order, levelsDb }) => ({
      label: `Order ${order}`,
      colour: seriesColour(order - 1),
      smoothing: 'none',
      dots: true,
      x: frequenciesHz,
      y: levelsDb.map((db) => db ?? NaN),
    }))
}
