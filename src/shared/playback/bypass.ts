import { driveShare, isLimited, usableBandsOf } from '../design/plants/usable-bands'
import { defaultBand, evaluationSize } from '../evaluation/indices'
import { ifft, nextPowerOfTwo } from '../signal/fft'
import { spectraOf } from '../signal/path-spectra'
import { type FilterSet, lengthOf, pathMatrix } from '../signal/paths'
import { type DescribedPlant, rolesOf } from '../signal/role-proposal'
import { type DescribedLoudspeaker, firstTwoRoles, stereoGain } from '../signal/roles'
import { impulseAt, scaled } from '../signal/spectrum'
import { faded } from '../signal/windows'

/** Filters this long keep a tweeter 40 dB down an octave below its band, and delay the sound no more than a design does. */
const BAND_FILTER_SECONDS = 0.04

/**
 * Plain stereo as filters, with every driver kept within its band. Linear phase leaves the crossovers as they are, and
 * delays the sound by half the length.
 * Without a take, only what the user has said of the loudspeakers is known.
 */
export function bypassFilters(
  loudspeakers: readonly DescribedLoudspeaker[],
  take: DescribedPlant | undefined,
  sampleRateHz: number,
): FilterSet {
  const usual = firstTwoRoles(loudspeakers.length)
  const roles = take
    ? rolesOf(take)
    : usual.map((role, n) => (usual.length > 2 && loudspeakers[n].role) || role)
  const bands = loudspeakers.map(({ band }) => band)
  if (take) {
    const { plant } = take
    const spectra = spectraOf(plant, evaluationSize(0, lengthOf(plant)))
    usableBandsOf(spectra, defaultBand(plant.sampleRateHz), plant.sampleRateHz).forEach(
      ({ lowHz, highHz }, n) => {
        bands[n] ??= { lowHz, highHz: highHz < plant.sampleRateHz / 2 ? highHz : Infinity }
      },
    )
  }
  const limits = bands.map((band, n) =>
    band && roles[n] !== 'neither' && isLimited(band, sampleRateHz) ? band : null,
  )
  const delaySamples = limits.some(Boolean) ? Math.floor((BAND_FILTER_SECONDS * sampleRateHz) / 2) : 0
  const [taps, size] = [2 * delaySamples + 1, nextPowerOfTwo(8 * delaySamples)]
  const paths = pathMatrix(2, roles.length, (side, speaker) => {
    const [gain, band] = [stereoGain(roles[speaker], side), limits[speaker]]
    if (!band) return new Float64Array(taps).fill(gain, delaySamples, delaySamples + 1)
    const response = ifft(scaled(impulseAt(delaySamples, size, gain), driveShare(band, size, sampleRateHz)))
    return faded(response.subarray(0, taps), delaySamples, delaySamples)
  })
  return { kind: 'filters', sampleRateHz, paths }
}
