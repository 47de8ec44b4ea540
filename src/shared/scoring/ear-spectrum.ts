// The level at the ears over the whole spectrum. Separation says nothing of it: filters that play no bass can cancel well.
import { bandShare } from '../design/fir/band-edges'
import { stereoLoudnessDb } from '../design/plants/prepared-plants'
import { type EarTarget, earTargetOf, shapeDb, targetLevelsDb } from '../evaluation/target'
import { powerToDb } from '../signal/decibels'
import { fftSizeOf } from '../signal/fft'
import type { PathSpectra } from '../signal/path-spectra'
import { type DescribedPlant, rolesOf, withUnusedDrivers } from '../signal/role-proposal'
import { type Role, stereoGain, stereoSpectra } from '../signal/roles'
import { type Band, bandMean, binFrequencies, binsIn, powerOf } from '../signal/spectrum'
import { medianOf, sumOf } from '../signal/statistics'
import { thirdOctaveCentresHz, thirdOctaveMeans } from '../signal/third-octaves'

/** One input at its own ear, in each third octave. Plain stereo's loudness is 0 dB. */
export interface SideLevels {
  readonly levelDb: readonly number[]
  /** Outside the band, where nothing is equalised, it is the user's shape on top of what the drivers give. */
  readonly targetDb: readonly number[]
  readonly stereoDb: readonly number[]
  /** What the side's drivers give together if they do not cancel, with any that plain stereo lacks. */
  readonly availableDb: readonly number[]
  /** The loudspeaker that gives most of that. */
  readonly strongest: readonly number[]
}

export interface EarSpectrum {
  readonly centresHz: readonly number[]
  readonly sides: readonly SideLevels[]
  readonly roles: readonly Role[]
}

export interface Hearing {
  readonly observation: DescribedPlant
  /** The spectra of its plant, and those from the inputs to the ears through the filters. */
  readonly plant: PathSpectra
  readonly ears: PathSpectra
  readonly band: Band
  readonly target?: EarTarget
}

export function earSpectrum(hearing: Hearing): EarSpectrum {
  const { observation, plant, ears, band, target = earTargetOf({}) } = hearing
  const { sampleRateHz } = observation.plant
  const size = fftSizeOf(plant[0][0])
  const [bins, frequenciesHz] = [binsIn(band, size, sampleRateHz), binFrequencies(size, sampleRateHz)]
  const meansOf = (values: Float64Array): number[] => thirdOctaveMeans(values, sampleRateHz)
  const roles = rolesOf(observation)
  const wanted = withUnusedDrivers(observation, roles)
  const stereo = stereoSpectra(plant, roles)
  const loudnessDb = stereoLoudnessDb(stereo, bins)
  const relativeDb = (power: number): number => powerToDb(power) - loudnessDb

  const [whole, shape] = [targetLevelsDb(target, stereo, frequenciesHz), shapeDb(target, frequenciesHz)]
  const meanDb = bandMean(whole, bins)
  // The natural tone is as much louder than one input as music is, and the band's own level gives that up.
  const outsideOffsetDb = target.tone === 'natural' ? meanDb - loudnessDb : meanDb
  const [insideDb, outsideDb, shares] = [whole, shape, bandShare(band, size, sampleRateHz)].map(meansOf)

  const sides = [0, 1].map((side): SideLevels => {
    const drivers = wanted.map((role, speaker) =>
      meansOf(powerOf(plant[speaker][side])).map((power) => stereoGain(role, side) ** 2 * power),
    )
    const inBands = shares.map((_, n) => drivers.map((powers) => powers[n]))
    const availableDb = inBands.map((powers) => relativeDb(sumOf(powers)))
    return {
      levelDb: meansOf(powerOf(ears[side][side])).map(relativeDb),
      targetDb: shares.map(
        (share, n) =>
          share * (insideDb[n] - meanDb) + (1 - share) * (availableDb[n] + outsideDb[n] - outsideOffsetDb),
      ),
      stereoDb: meansOf(powerOf(stereo[side][side])).map(relativeDb),
      availableDb,
      strongest: inBands.map((powers) => powers.indexOf(Math.max(...powers))),
    }
  })
  // The volume is the listener's to choose. Unlike a mean, the median leaves a hole as deep as it is.
  const volumeDb = medianOf(
    sides.flatMap(({ levelDb, targetDb }) =>
      levelDb.flatMap((db, n) => (shares[n] > 0.5 ? db - targetDb[n] : [])),
    ),
  )
  return {
    centresHz: thirdOctaveCentresHz(sampleRateHz),
    sides: sides.map((side) => ({ ...side, levelDb: side.levelDb.map((db) => db - volumeDb) })),
    roles,
  }
}
