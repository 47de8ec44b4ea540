import { Refusal } from '../refusal'
import { dbToGain, gainToDb } from '../signal/decibels'
import type { Controller } from './controller'
import { type GeneralisedPlant, generalisedPlant } from './generalised-plant'
import { scaled, toRows } from './matrix'
import type { PlantModel } from './plant-model'
import { FOR_FEASIBILITY, riccatiSolver } from './riccati'
import { GAMMA_MARGIN, lowestWhere, synthesise } from './synthesis'
import { type Weights, weightSystem } from './weights'

/** A demand that must fall by more than this is not the one that stands in the way. */
const MOST_RELAXATION_DB = { performance: 200, robustness: 30, effort: 20 }

export type WeightedController = Controller & { readonly weights: Weights }

export function problemFor(
  { system, response: { sampleRateHz } }: PlantModel,
  weights: Weights,
): GeneralisedPlant {
  const [m, s] = [weights.robustness, weights.performance].map((weight) => weightSystem(weight, sampleRateHz))
  return generalisedPlant(system, m, s, dbToGain(weights.effortDb))
}

/** The controller with the lowest γ for these weights, for the plant at its own level. */
export function controllerFor(
  model: PlantModel,
  weights: Weights,
  onTrial?: (gamma: number) => void,
): WeightedController {
  const { gamma, controller } = synthesise(problemFor(model, weights), onTrial)
  return {
    sampleRateHz: model.response.sampleRateHz,
    gamma,
    a: toRows(controller.a),
    b: toRows(controller.b),
    c: toRows(scaled(controller.c, 1 / model.level)),
    d: toRows(scaled(controller.d, 1 / model.level)),
    removedDelaySamples: model.removedDelaySamples,
    weights,
  }
}

export function lowered(weights: Weights, demand: keyof typeof MOST_RELAXATION_DB, byDb: number): Weights {
  if (demand === 'effort') return { ...weights, effortDb: weights.effortDb - byDb }
  return { ...weights, [demand]: { ...weights[demand], gainDb: weights[demand].gainDb - byDb } }
}

/** Refuses weights that only allow a `gamma` of 1 or more, and says how far each demand would have to fall on its own. */
export function noController(model: PlantModel, weights: Weights, gamma: number): Refusal {
  const remedy = (demand: keyof typeof MOST_RELAXATION_DB, name: string): string[] => {
    const enough = (ratio: number): boolean =>
      riccatiSolver(problemFor(model, lowered(weights, demand, gainToDb(ratio))))(
        0.999 / GAMMA_MARGIN,
        FOR_FEASIBILITY,
      ) !== null
    if (!enough(dbToGain(MOST_RELAXATION_DB[demand]))) return []
    return [
      `${name} by ${(Math.ceil(10 * gainToDb(lowestWhere(enough, gamma, 0.2, 0.02))) / 10).toFixed(1)} dB`,
    ]
  }
  const remedies = [
    ...remedy('performance', 'the gain of W_s (less tracking)'),
    ...remedy('robustness', 'the gain of W_m (less robustness)'),
    ...remedy('effort', 'the weight on effort (more drive)'),
  ]
  return new Refusal(
    `No controller meets these weights: γ must be below 1, and the lowest is ${gamma.toPrecision(3)}. Lower ${remedies.join(', or ')}.`,
  )
}
