import type { PlantField } from '../interpolation/plant-field'
import { dot, moved, NO_OFFSET, type Offset, poseAt } from '../interpolation/pose-space'
import { leakageByBand } from '../evaluation/effective-separation'
import type { Spectrum } from '../signal/fft'
import { pairMatrix } from '../signal/pair'
import { cascade, spectraOf } from '../signal/path-spectra'
import { mapPaths } from '../signal/paths'
import { averageOf } from '../signal/statistics'
import type { BankPlan } from './bank-plan'
import { poseFilters } from './pose-filters'

/** Mixing is tried across this step, which is near the steps that usual plants need. */
const TRIAL_STEP_M = 0.005
/** It is tried at this share of the way from the nominal pose to each end, which avoids usual measured poses. */
const TRIAL_SHARE = 0.37
/** An error at the intended ear only colours, so it counts this share of one at the other ear. */
const COLOURING_WEIGHT = 1 / 6
/** Mixing may add this share to the crosstalk that the filters leave anyway, which is 1 dB halfway between nodes. */
const SHARE_OF_LEAKAGE = 0.25
/** An error of −45 dB is always allowed. No tracker is exact enough to reveal it. */
const NEGLIGIBLE_ERROR = 3e-5

/** What mixing costs along one axis. Errors are shares of the power at the intended ear, as means over third octaves. */
export interface MixingTrial {
  readonly allowedError: number
  /** The error halfway between two nodes is this times the fourth power of their distance in metres. */
  readonly growth: number
}

/**
 * Compares the mean of two neighbouring filter sets with the set that belongs between them. The plants alone would not
 * tell: where they are hard to invert, the filters change many times faster than they do.
 */
export function mixingTrial(plan: BankPlan, field: PlantField, axis: Offset): MixingTrial {
  const { size, sampleRateHz, band } = plan.common
  const along = field.places.map((place) => dot(place, axis))
  const ends = [Math.min(...along), Math.max(...along)]
  const results = ends.map((endM) => {
    const waysM = [0, -0.5, 0.5].map((side) => TRIAL_SHARE * endM + side * TRIAL_STEP_M)
    const poses = waysM.map((wayM) => poseAt(moved(NO_OFFSET, wayM, axis), field.nominal))
    const [own, before, after] = poses.map((pose) => poseFilters(plan, field, pose).filters)
    const difference = mapPaths(own, (taps, input, speaker) =>
      taps.map((tap, n) => tap - (before.paths[input][speaker][n] + after.paths[input][speaker][n]) / 2),
    )
    const plant = spectraOf(field.plantAt(poses[0]), size)
    const [ears, errors] = [own, difference].map((filters) => cascade(plant, spectraOf(filters, size)))
    const shareOf = (LR: Spectrum, RL: Spectrum): number => {
      const besideWanted = pairMatrix({ LL: ears[0][0], LR, RL, RR: ears[1][1] })
      return averageOf(leakageByBand(besideWanted, sampleRateHz, band).flatMap(({ ratios }) => ratios))
    }
    const error = shareOf(errors[0][1], errors[1][0]) + COLOURING_WEIGHT * shareOf(errors[0][0], errors[1][1])
    return { error, leakage: shareOf(ears[0][1], ears[1][0]) }
  })
  const leakage = averageOf(results.map((each) => each.leakage))
  return {
    allowedError: Math.max(NEGLIGIBLE_ERROR, SHARE_OF_LEAKAGE * leakage),
    growth: averageOf(results.map(({ error }) => error)) / TRIAL_STEP_M ** 4,
  }
}
