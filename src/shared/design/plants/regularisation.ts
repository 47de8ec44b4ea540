import type { PreparedPlants } from './prepared-plants'

/** What the regularisation gains where the design's band has ended, relative to the plant's mean power. */
const OUTSIDE_BAND = 0.01
/** What it gains halfway down a loudspeaker's own slope. Without this, a low level would put the whole fade at the end. */
const ON_SLOPE = 0.01
/** A drive share of 0 counts as this, which leaves a loudspeaker 100 dB down and the arithmetic finite. */
const LEAST_DRIVE = 1e-4

/**
 * The regularisation of each loudspeaker at each bin, as a power: one level throughout the band, and more outside it.
 * It depends on the bands alone, never on the response or the filters, and so does nothing to flatten the drive.
 */
export function regularisationOf(
  prepared: Pick<PreparedPlants, 'share' | 'driveShares'>,
  levelDb: number,
): Float64Array[] {
  const { share } = prepared
  const common = new Float64Array(share.length).fill(10 ** (levelDb / 10))
  for (let k = 0; k < common.length; k++) common[k] += OUTSIDE_BAND * (1 - share[k]) * (1 - share[k])
  return withinUsableBands(prepared, common)
}

/** Raises what driving a loudspeaker costs where its usable band ends. */
export function withinUsableBands(
  { driveShares }: Pick<PreparedPlants, 'driveShares'>,
  cost: Float64Array,
  leastDrive = LEAST_DRIVE,
): Float64Array[] {
  return driveShares.map((shares) => {
    const raised = cost.slice()
    for (let k = 0; k < raised.length; k++) {
      if (shares[k] === 1) continue
      const drive = Math.max(shares[k], leastDrive)
      raised[k] = (cost[k] + ON_SLOPE * (1 - shares[k]) * (1 - shares[k])) / (drive * drive)
    }
    return raised
  })
}
