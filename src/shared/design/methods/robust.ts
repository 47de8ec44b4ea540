import { z } from 'zod'
import { numberSetting } from '../../settings'
import { dbToGain } from '../../signal/decibels'
import { bandMean } from '../../signal/spectrum'
import { addGram, type Gram, gramOf } from '../algebra/gram'
import { leakedPowers, pathsToEar, perSide, wantedPowers } from '../algebra/loudspeaker-vectors'
import { idealToFir } from '../fir/ideal-to-fir'
import { type LeakProblem, leastLeaking, leastLeakingIdeal } from '../least-leaking'
import { defineMethod, type DesignNote } from '../method'
import { type PreparedPlants, preparePlants } from '../plants/prepared-plants'
import { movedGrams, positionWeights } from '../plants/weighted-positions'
import { DEFAULT_REGULARISATION_DB, MOVING_LATENCY_MS, movingSettings } from '../shared-settings'

/**
 * At the middle of the width slider, all other positions together count this much beside the nominal one. A pair then
 * keeps about 20 dB at the centre, which localisation is commonly said to need.
 */
const MOVED_WEIGHT = 0.36
/** Each half of the slider multiplies that weight by this as well, so that at its end the centre is one place of many. */
const SLIDER_GROWTH = 10
/** Depth beyond this is gone once the head moves by 5 mm, so it is traded for width. A few decibels more remain. */
const ENOUGH_DEPTH_DB = 22
/** Loudness falls beyond the measured positions, which raises the boost there. This share of the limit covers it. */
const RESERVE_SHARE = 0.08
const LARGEST_RESERVE_DB = 1

const SINGLE_POSITION: DesignNote = {
  severity: 'info',
  message:
    'Only the nominal position counts in this design, so it knows nothing of head movement. ' +
    'Positions to each side give a wider sweet spot.',
}

const settings = z.object({
  width: numberSetting({
    label: 'Depth to width',
    help: 'At 0 only the nominal position counts; towards 1 the other positions count more and more.',
    unit: '',
    min: 0,
    max: 1,
    default: 0.5,
    slider: 'linear',
  }),
  ...movingSettings,
})

export const robust = defineMethod({
  label: 'Robust',
  summary: 'One filter set for several head positions, so that cancellation survives when the head moves.',
  settings,
  usesAllPositions: true,
  usesTarget: true,
  design(input, settings) {
    const maxLatencyMs = settings.maxLatencyMs ?? MOVING_LATENCY_MS
    const prepared = preparePlants(input, { ...settings, maxLatencyMs })
    const weights = settings.width > 0 ? positionWeights(input) : []
    const servesMovement = weights.slice(1).some((weight) => weight > 0)
    const ears = servesMovement
      ? positionGrams(prepared, weights, settings.width)
      : perSide((ear) => gramOf(pathsToEar(prepared.plants[0], ear)))
    const ideal = leastLeakingIdeal(prepared, problemOf(prepared, ears), settings.temperatureToleranceC)
    const notes = servesMovement ? [] : [SINGLE_POSITION]
    const maxBoostDb = settings.maxBoostDb - Math.min(LARGEST_RESERVE_DB, RESERVE_SHARE * settings.maxBoostDb)
    return idealToFir(prepared, { ...ideal, notes }, { ...settings, maxBoostDb, maxLatencyMs })
  },
})

function problemOf({ plants }: PreparedPlants, ears: readonly Gram[]): LeakProblem {
  return { ears, reference: plants[0], flatOnAverage: false }
}

/** For each ear, the weighted mean of hᴴh over the nominal position and the places that the head moves to. */
function positionGrams(prepared: PreparedPlants, weights: readonly number[], width: number): Gram[] {
  const moved = movedGrams(prepared, weights)
  const gramsWith = (movedWeight: number): Gram[] => {
    const share = movedWeight / (1 + movedWeight)
    return moved.map((gram, ear) =>
      addGram(gramOf(pathsToEar(prepared.plants[0], ear), 1 - share), gram, share),
    )
  }
  const surplus = spareDepth(prepared, gramsWith(MOVED_WEIGHT))
  // At the middle of the slider, the nominal position never counts less than one of the others.
  const movedWeight = Math.min(weights.slice(1).filter(Boolean).length, MOVED_WEIGHT * Math.max(1, surplus))
  const given = Math.max(...weights.slice(1)) / weights[0]
  const slider = 2 * width * SLIDER_GROWTH ** (2 * width - 1)
  return gramsWith(movedWeight * slider * given)
}

/**
 * Further loudspeakers, or positions that lie close together, leave more depth at the centre than is of use. The leaked
 * amplitude there grows at most in proportion to the other positions' weight, so that weight may rise by the surplus.
 */
function spareDepth(prepared: PreparedPlants, ears: readonly Gram[]): number {
  const { plants, bins } = prepared
  const filters = leastLeaking(prepared, problemOf(prepared, ears), DEFAULT_REGULARISATION_DB)
  const [wanted, leaked] = [wantedPowers(plants[0], filters), leakedPowers(plants[0], filters)]
  const [left, right] = perSide((side) => bandMean(leaked[side], bins) / bandMean(wanted[side], bins))
  return dbToGain(-ENOUGH_DEPTH_DB) / Math.sqrt((left + right) / 2)
}
