import { emptySpectrum, type Spectrum } from '../../signal/fft'
import { driversOf, stereoGain } from '../../signal/roles'
import { addProduct, impulseAt, powerOf, product, scaled } from '../../signal/spectrum'
import { added } from '../../signal/statistics'
import type { Vector } from '../algebra/loudspeaker-vectors'
import type { PreparedPlants } from '../plants/prepared-plants'

/** The filters that play one input as plain stereo, so that it reaches the ears at `arrival`. None comes before `earliest`. */
export function plainFilters(
  { size, roles, feeds }: PreparedPlants,
  side: number,
  arrival: number,
  earliest = -Infinity,
): Spectrum[] {
  return feeds.map(({ lagSamples, polarity, driveShare }, speaker) => {
    const gain = polarity * stereoGain(roles[speaker], side)
    const impulseSample = Math.max(earliest, arrival - lagSamples)
    return gain === 0 ? emptySpectrum(size) : scaled(impulseAt(impulseSample, size, gain), driveShare)
  })
}

/** One input's filters relative to plain stereo: the mean over that side's drivers, by their share of its sound. */
export function againstStereo(
  { size, roles, feeds, plants }: PreparedPlants,
  filters: Vector,
  side: number,
): Spectrum {
  const drivers = driversOf(roles, side)
  const powers = drivers.map((speaker) => {
    const played = product(powerOf(plants[0][speaker][side]), feeds[speaker].driveShare)
    return played.map((power) => power + Number.EPSILON)
  })
  const inverse = added(powers).map((total) => 1 / total)
  return drivers.reduce((sum, speaker, n) => {
    const { lagSamples, polarity } = feeds[speaker]
    const undone = impulseAt(lagSamples, size, polarity / stereoGain(roles[speaker], side))
    return addProduct(sum, filters[speaker], scaled(undone, product(powers[n], inverse)))
  }, emptySpectrum(size))
}
