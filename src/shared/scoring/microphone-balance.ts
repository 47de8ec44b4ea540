import { evaluationSize } from '../evaluation/indices'
import { powerToDb } from '../signal/decibels'
import { spectraOf } from '../signal/path-spectra'
import { lengthOf } from '../signal/paths'
import { type DescribedPlant, rolesOf } from '../signal/role-proposal'
import { driversOf } from '../signal/roles'
import { powerOf } from '../signal/spectrum'
import { added, medianOf } from '../signal/statistics'
import { thirdOctaveCentresHz, thirdOctaveMeans } from '../signal/third-octaves'

/** A head casts no shadow here, and most loudspeakers still play. */
const BASS = { lowHz: 60, highHz: 260 }
/** A room's standing waves, and a seat that is nearer to one side, put up to about 2.5 dB between the ears. */
const UNEQUAL_DB = 3
/** A system whose bass is further than this below its best shows only noise there. */
const NO_BASS_DB = 35

/** By how much the right ear's microphone reads lower than the left one. The mean of both sides cancels their nearness. */
export function microphoneGapDb(described: DescribedPlant): number {
  const { plant } = described
  const { sampleRateHz } = plant
  const spectra = spectraOf(plant, evaluationSize(0, lengthOf(plant)))
  const roles = rolesOf(described)
  const centresHz = thirdOctaveCentresHz(sampleRateHz)
  const [ofLeft, ofRight] = [0, 1].map((side) => {
    const [leftDb, rightDb] = [0, 1].map((ear) => {
      const power = added(driversOf(roles, side).map((speaker) => powerOf(spectra[speaker][ear])))
      return thirdOctaveMeans(power, sampleRateHz).map(powerToDb)
    })
    const floorDb = Math.max(...leftDb, ...rightDb) - NO_BASS_DB
    return leftDb.map((db, n) => (Math.max(db, rightDb[n]) > floorDb ? db - rightDb[n] : NaN))
  })
  const gapsDb = centresHz.flatMap((hz, n) =>
    hz > BASS.lowHz && hz < BASS.highHz ? (ofLeft[n] + ofRight[n]) / 2 : [],
  )
  return Number(medianOf(gapsDb.filter(Number.isFinite)).toFixed(1))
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
