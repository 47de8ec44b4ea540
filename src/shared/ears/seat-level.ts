// How loud a measurement may be while a person sits in it.
import { readLevel } from '../measurement/level'
import { earReadings, type Setup } from '../rig/setup'
import type { Audio } from '../signal/audio'

/** This is 5 dB under the level at which workplaces require ear protection for a whole day, and a sitting lasts two minutes. */
export const MOST_AT_EARS_DB_SPL = 80
/** A sweep dwells on resonances that the level check passes over, and a head that leans comes nearer to a loudspeaker. */
const RESERVE_DB = 4
/** All that is played stays this far under the rig's ceiling, which was chosen with a dummy in the seat. */
const UNDER_CEILING_DB = 6
/** A dummy's sweeps reach about −24 dBFS RMS at the microphones, and a person's stay 6 dB under that. */
const MOST_RMS_DBFS = -30

export interface SeatLevel {
  readonly ceilingDb: number
  /** At each ear's microphone, in dBFS. */
  readonly mostRmsDb: readonly number[]
  /** Whether a calibrator has been read for both ears, so that the sound level is known. */
  readonly isCalibrated: boolean
}

export function seatLevelOf(setup: Setup): SeatLevel {
  const offsetsDb = earReadings(setup).map((reading) => reading?.offsetDb)
  return {
    ceilingDb: setup.levels.ceilingDb - UNDER_CEILING_DB,
    mostRmsDb: offsetsDb.map((offsetDb = 0) =>
      Math.min(MOST_RMS_DBFS, MOST_AT_EARS_DB_SPL - RESERVE_DB - offsetDb),
    ),
    isCalibrated: !offsetsDb.includes(undefined),
  }
}

/** By how much the next take is to be quieter than the one that gave `recording`. A cough costs no more than the reserve. */
export function excessDb({ mostRmsDb }: SeatLevel, recording: Audio): number {
  const { rmsDb } = readLevel(recording)
  return Math.min(RESERVE_DB, Math.max(0, ...mostRmsDb.map((mostDb, ear) => rmsDb[ear] - mostDb)))
}
