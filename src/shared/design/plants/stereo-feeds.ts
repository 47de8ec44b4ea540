// Outside the band every driver plays its own range of plain stereo, in time and in phase with its neighbours.
import { fftSizeOf, type Spectrum } from '../../signal/fft'
import { crossSpectrum, lagOf } from '../../signal/lag'
import type { PathSpectra } from '../../signal/path-spectra'
import { type Role, ROLES } from '../../signal/roles'
import { addedSpectra, impulseAt, multiply, powerOf, product, scaled } from '../../signal/spectrum'
import { added, sumOf } from '../../signal/statistics'
import { pathsToEar, perSide } from '../algebra/loudspeaker-vectors'

export interface Feed {
  /** The loudspeaker is fed this much sooner than its sound should arrive. */
  readonly lagSamples: number
  readonly polarity: number
  /** How far it may be driven at each bin, from 0 to 1. */
  readonly driveShare: Float64Array
}

/** A crossover in the bass puts up to half a period between two onsets. With either polarity, this covers all phases. */
const REACH_S = 0.005
/** A driver with less than this share of the power below the band has no crossover there. */
const LEAST_BASS_SHARE = 1e-3

interface Drivers {
  readonly plant: PathSpectra
  readonly roles: readonly Role[]
  /** When each one's direct sound arrives. */
  readonly lags: readonly number[]
  readonly driveShares: readonly Float64Array[]
  /** How much each bin belongs to the band. */
  readonly share: Float64Array
  readonly sampleRateHz: number
}

/**
 * Onsets put drivers in time. Where two ways meet below the band, the lower one also gets the delay and the polarity with
 * which they add up best. Its left and right driver get the same, so that they stay in phase with each other.
 */
export function feedsOf({ plant, roles, lags, driveShares, share, sampleRateHz }: Drivers): Feed[] {
  const feeds = lags.map((lagSamples, n) => ({ lagSamples, polarity: 1, driveShare: driveShares[n] }))
  const size = fftSizeOf(plant[0][0])
  const bandStart = share.indexOf(1)
  const below = share.map((inside, k) => (k < bandStart ? Math.sqrt(1 - inside) : 0))
  const heard = (speaker: number): Spectrum[] => {
    const { lagSamples, polarity, driveShare } = feeds[speaker]
    const feed = scaled(impulseAt(-lagSamples, size, polarity), product(driveShare, below))
    return plant[speaker].map((path) => multiply(path, feed))
  }
  const playing = [...roles.keys()].filter((speaker) => roles[speaker] !== 'neither')
  if (playing.length === 2) return feeds

  const drivers = playing.map((speaker) => {
    const power = added(heard(speaker).map(powerOf))
    return { speaker, power: sumOf(power), centre: sumOf(power.map((each, k) => each * k)) / sumOf(power) }
  })
  const total = sumOf(drivers.map(({ power }) => power))
  const [left, right, both] = ROLES.map((role) =>
    drivers
      .filter(({ speaker, power }) => roles[speaker] === role && power > LEAST_BASS_SHARE * total)
      .sort((a, b) => a.centre - b.centre),
  )
  const pairs = (left.length > right.length ? left : right).map((_, n) =>
    [left[n] ?? [], right[n] ?? []].flat(),
  )
  const ways = [...pairs, ...both.map((driver) => [driver])]
    .sort(([a], [b]) => b.centre - a.centre)
    .map((way) => way.map(({ speaker }) => speaker))

  const together = (speakers: readonly number[]): Spectrum[] => {
    const each = speakers.map(heard)
    return perSide((ear) => addedSpectra(pathsToEar(each, ear)))
  }
  const reach = Math.round(REACH_S * sampleRateHz)
  for (let n = 1; n < ways.length; n++) {
    const cross = crossSpectrum(together(ways[n]), together(ways.slice(0, n).flat()))
    const { lagSamples, height } = lagOf(cross, { from: -reach, to: reach })
    for (const speaker of ways[n]) {
      feeds[speaker].lagSamples += Math.round(lagSamples)
      feeds[speaker].polarity = height < 0 ? -1 : 1
    }
  }
  return feeds
}
