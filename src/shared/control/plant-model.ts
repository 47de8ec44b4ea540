import { firstArrivalSample, gatePaths } from '../signal/gate'
import { powerToDb } from '../signal/decibels'
import { cropPaths, lengthOf, type PathKind, type PathSet, type Plant, scalePaths } from '../signal/paths'
import { identify, pathsEnergy } from './identification'
import { matrixOf, zeros } from './matrix'
import type { FeedbackReport } from './report'
import type { FeedbackSettings } from './settings'
import { series, type StateSpace } from './state-space'

/** What precedes the first arrival by less than this goes into the Hankel matrix, with any pre-ringing. */
const LEAD_SAMPLES = 48
/** The decomposition's cost grows with the cube of the length, and a longer response needs too many states. */
const LONGEST_GATE_SAMPLES = 560
/** Every sample of delay takes two states in the model, and so in the controller. */
export const LONGEST_DELAY_SAMPLES = 512
/** An end of the response is dropped if it holds less than this share of the allowed error. */
const NEGLIGIBLE_TAIL = 1e-4

/** A state-space model of the nominal plant, divided by `level` so that the weights mean the same for any plant. */
export interface PlantModel extends Omit<FeedbackReport['model'], 'states'> {
  readonly system: StateSpace
  readonly response: PathSet
  /** The root mean square gain from one loudspeaker to both ears. */
  readonly level: number
  readonly hankelSingularValues: Float64Array
}

export function modelPlant(plant: Plant, settings: FeedbackSettings): PlantModel {
  const { sampleRateHz } = plant
  const allowedShare = 10 ** (settings.modelErrorDb / 10)
  const arrival = firstArrivalSample(plant)
  const whole = withoutTail(plant, NEGLIGIBLE_TAIL * allowedShare * pathsEnergy(plant))
  const gateMs = Math.min(settings.gateMs ?? Infinity, (1000 * LONGEST_GATE_SAMPLES) / sampleRateHz)
  const gated = gatePaths(whole, gateMs)
  const energy = pathsEnergy(gated)
  const level = Math.sqrt(energy / 2)

  const bulkSamples = Math.max(0, arrival - LEAD_SAMPLES)
  const keptSamples = settings.bulkDelay === 'keep' ? bulkSamples : 0
  const delaySamples = keptSamples <= LONGEST_DELAY_SAMPLES ? keptSamples : 0
  const earlyShare = pathsEnergy(cropPaths(gated, 0, bulkSamples)) / energy
  const core = scalePaths(cropPaths(gated, bulkSamples, lengthOf(gated) - bulkSamples), 1 / level)
  // Noise ahead of the arrival may use up the whole allowance, and no number of states would mend that.
  const model = identify(core, 2 * Math.max(allowedShare - earlyShare, allowedShare / 2), settings.maxStates)
  return {
    system: delaySamples ? series(delayLine(delaySamples), model.system) : model.system,
    response: cropPaths(model.response, -delaySamples, delaySamples + lengthOf(model.response)),
    level,
    hankelSingularValues: model.hankelSingularValues,
    hankelOrder: model.hankelOrder,
    errorDb: powerToDb(model.errorEnergy / 2 + earlyShare),
    gateMs: gated === whole ? null : gateMs,
    delaySamples,
    omittedDelaySamples: keptSamples - delaySamples,
    removedDelaySamples: bulkSamples - keptSamples,
  }
}

/** A measured plant on the model's level and time axis. */
export function asModelled(plant: Plant, { level, removedDelaySamples }: PlantModel): Plant {
  return scalePaths(
    cropPaths(plant, removedDelaySamples, Math.max(1, lengthOf(plant) - removedDelaySamples)),
    1 / level,
  )
}

export function withoutTail<Kind extends PathKind>(set: PathSet<Kind>, droppedEnergy: number): PathSet<Kind> {
  const paths = set.paths.flat()
  let length = lengthOf(set)
  for (let energy = 0; length > 1; length--) {
    for (const samples of paths) energy += samples[length - 1] ** 2
    if (energy > droppedEnergy) break
  }
  return cropPaths(set, 0, length)
}

function delayLine(samples: number): StateSpace {
  const states = 2 * samples
  return {
    a: matrixOf(states, states, (i, j) => Number(i === j + 2)),
    b: matrixOf(states, 2, (i, j) => Number(i === j)),
    c: matrixOf(2, states, (i, j) => Number(j === states - 2 + i)),
    d: zeros(2, 2),
  }
}
