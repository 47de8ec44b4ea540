import { evaluationSize, type Indices, indicesOf } from '../evaluation/indices'
import { commonRate } from '../signal/audio'
import { fft } from '../signal/fft'
import { pairMatrix, perPath, requirePair } from '../signal/pair'
import { pairSpectraOf } from '../signal/pair-spectra'
import { type PathSpectra, spectraOf } from '../signal/path-spectra'
import { type FilterSet, lengthOf, type Plant } from '../signal/paths'
import { type Band, delayed } from '../signal/spectrum'
import { type Controller, controllerResponse } from './controller'
import { closeLoop, prefiltered } from './loop'

/** Whatever stands between the inputs and the loudspeakers. */
export type Compensator =
  | { readonly kind: 'filters'; readonly filters: FilterSet }
  | { readonly kind: 'feedback'; readonly controller: Controller }

export interface PreparedCompensator {
  readonly sampleRateHz: number
  /** From inputs to loudspeakers on this plant: C(I + PC)⁻¹F for a loop, or null where that is unstable. */
  filtersFor(plant: PathSpectra): PathSpectra | null
}

export function sampleRateOf(compensator: Compensator): number {
  return (compensator.kind === 'filters' ? compensator.filters : compensator.controller).sampleRateHz
}

/** The transform size at which to prepare `compensator` for plants of up to `plantSamples`. */
export function compensatorSize(compensator: Compensator, plantSamples: number): number {
  if (compensator.kind === 'filters') return evaluationSize(lengthOf(compensator.filters), plantSamples)
  // det(I + PC) is twice as long as PC. The controller's response is followed down to −180 dB, and
  // the product of two second halves is far below that.
  return evaluationSize(lengthOf(controllerResponse(compensator.controller)), 2 * plantSamples)
}

export function prepareCompensator(compensator: Compensator, size: number): PreparedCompensator {
  if (compensator.kind === 'filters') {
    const spectra = spectraOf(compensator.filters, size)
    return { sampleRateHz: compensator.filters.sampleRateHz, filtersFor: () => spectra }
  }
  const { sampleRateHz, removedDelaySamples, prefilter } = compensator.controller
  const controller = pairSpectraOf(controllerResponse(compensator.controller), size)
  const inputs = prefilter?.map((taps) => fft(taps, size))
  return {
    sampleRateHz,
    filtersFor(plant) {
      const pair = requirePair(plant, 'A feedback loop')
      const inLoop = removedDelaySamples ? perPath((name) => delayed(pair[name], -removedDelaySamples)) : pair
      const loop = closeLoop(inLoop, controller)
      return loop && pairMatrix(inputs ? prefiltered(loop, inputs) : loop)
    },
  }
}

/** The spectra of a plant, and of what drives its loudspeakers. The drive is null where a loop is unstable. */
export interface DrivenPlant {
  readonly plant: PathSpectra
  readonly drive: PathSpectra | null
}

/** For one plant after another. Each gets the transform size that it would get alone, so its figures depend on no other. */
export function driver(compensator: Compensator): (plant: Plant) => DrivenPlant {
  const prepared = new Map<number, PreparedCompensator>()
  return (plant) => {
    commonRate('Filters and plant', [{ sampleRateHz: sampleRateOf(compensator) }, plant])
    const size = compensatorSize(compensator, lengthOf(plant))
    const ready = prepared.get(size) ?? prepareCompensator(compensator, size)
    prepared.set(size, ready)
    const spectra = spectraOf(plant, size)
    return { plant: spectra, drive: ready.filtersFor(spectra) }
  }
}

/** Null if the compensator is a loop that is unstable on this plant. */
export function scoreCompensator(compensator: Compensator, plant: Plant, band: Band): Indices | null {
  const driven = driver(compensator)(plant)
  return driven.drive && indicesOf(driven.drive, driven.plant, plant.sampleRateHz, band)
}
