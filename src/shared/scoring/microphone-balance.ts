import { evaluationSize } from '../evaluation/indices'
import { powerToDb } from '../signal/decibels'
import { fftSizeOf } from '../signal/fft'
import { spectraOf } from '../signal/path-spectra'
import { lengthOf } from '../signal/paths'
import { type DescribedPlant, rolesOf } from '../signal/role-proposal'
import { driversOf } from '../signal/roles'
import { binsIn, powerOf } from '../signal/spectrum'
import { added, medianOf, sumOf } from '../signal/statistics'
import { thirdOctaveCentresHz, thirdOctaveMeans } from '../signal/third-octaves'

/** A head casts no shadow here, and most loudspeakers still play. */
const BASS = { lowHz: 60, highHz: 260 }
/** A room's standing waves, and a seat that is nearer to one side, put up to about 2.5 dB between the ears. */
const UNEQUAL_DB = 3
/** A microphone's gain shows here too. Seat and pinna blur it, so a share of the gap in the bass is enough to confirm it. */
const MIDRANGE = { lowHz: 260, highHz: 4000, leastShare: 1 / 3 }
/** A system whose bass is further than this below its best shows only noise there. */
const NO_BASS_DB = 35

/** By how much the right ear's microphone reads lower than the left one. The mean of both sides cancels their nearness. */
export function microphoneGapDb(described: DescribedPlant): number {
  const { plant } = described
  const { sampleRateHz } = plant
  const spectra = spectraOf(plant, evaluationSize(0, lengthOf(plant)))
  const roles = rolesOf(described)
  const centresHz = thirdOctaveCentresHz(sampleRateHz)
  const sides = [0, 1].map((side) =>
    [0, 1].map((ear) => added(driversOf(roles, side).map((speaker) => powerOf(spectra[speaker][ear])))),
  )
  const [ofLeft, ofRight] = sides.map((ears) => {
    const [leftDb, rightDb] = ears.map((power) => thirdOctaveMeans(power, sampleRateHz).map(powerToDb))
    const floorDb = Math.max(...leftDb, ...rightDb) - NO_BASS_DB
    return leftDb.map((db, n) => (Math.max(db, rightDb[n]) > floorDb ? db - rightDb[n] : NaN))
  })
  const gapsDb = centresHz.flatMap((hz, n) =>
    hz > BASS.lowHz && hz < BASS.highHz ? (ofLeft[n] + ofRight[n]) / 2 : [],
  )
  const gapDb = medianOf(gapsDb.filter(Number.isFinite))

  const { first, last } = binsIn(MIDRANGE, fftSizeOf(spectra[0][0]), sampleRateHz)
  const levelDb = (power: Float64Array): number => powerToDb(sumOf(power.subarray(first, last + 1)))
  const midrangeDb = sumOf(sides.map(([left, right]) => levelDb(left) - levelDb(right))) / 2
  return midrangeDb / gapDb > MIDRANGE.leastShare ? Number(gapDb.toFixed(1)) : 0
}

/** Whether a gap is left beside what a design allows for. */
export function isUnbalanced(gapDb: number, balanceDb: unknown): boolean {
  return Math.abs(gapDb - Number(balanceDb ?? 0)) > UNEQUAL_DB
}

/** `balanceDb` is the design's setting, if its method has that. */
export function balanceWarnings(gapDb: number, balanceDb: unknown): string[] {
  if (!isUnbalanced(gapDb, balanceDb)) return []
  const remedy = balanceDb === undefined ? 'calibrate them' : `balance them (balanceDb=${gapDb})`
  return [
    `The ${gapDb > 0 ? 'right' : 'left'} ear’s microphone reads ${Math.abs(gapDb).toFixed(1)} dB lower than the other in the bass, ` +
      `where both ears hear the same, so the filters make that ear too loud. Check their gains, or ${remedy}.`,
  ]
}
