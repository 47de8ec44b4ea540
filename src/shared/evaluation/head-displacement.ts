import { SPEED_OF_SOUND_M_PER_S } from '../geometry'
import { commonRate } from '../signal/audio'
import { firstArrivalSample } from '../signal/gate'
import { lagOfPart } from '../signal/lag'
import { onsetOf } from '../signal/onset'
import { mapMatrix, type PathMatrix, type Plant } from '../signal/paths'
import { averageOf } from '../signal/statistics'
import { faded } from '../signal/windows'
import { fitMovement, type HeadMovement, type Seating } from './head-movement'

export interface HeadDisplacement extends HeadMovement {
  /** How far the paths' changes lie from that movement. Above 3 mm or so, something else has changed as well. */
  readonly misfitM: number
}

/** A path's direct sound begins where it first reaches this share of its peak. */
const ONSET_SHARE = 0.3
/** It is cut out from just before that until a car's first reflections come. */
const BEFORE_S = 0.0004
const DIRECT_S = 0.0009
/** A head that moves 15 cm changes one path against another by less than this. */
const SEARCH_S = 0.001
/** Before a narrow pair, a tenth of a millimetre on one path is most of a millimetre sideways, so the search is fine. */
const SEARCH_HALVINGS = 10
/** A path that lies further than this from the fit has caught a reflection, and counts ever less. */
export const TRUSTED_M = 0.001

/**
 * How far the head is in `present` from where it was in `stored`, by the direct sound's arrival on each path. The two
 * need no common time origin. So a pair reveals a sideways movement and a turn, and forward needs more loudspeakers
 * or very near ones.
 */
export function headDisplacement(stored: Plant, present: Plant, seating: Seating): HeadDisplacement {
  const changesM = pathChangesM(stored, present)

  function costOf(delaysS: PathMatrix<number>): number {
    const errorsM = delaysS.flat().map((seconds, path) => changesM[path] - seconds * SPEED_OF_SOUND_M_PER_S)
    // Differences between paths are free of the unknown common delay.
    const losses = errorsM.flatMap((a, path) =>
      errorsM.slice(path + 1).map((b) => Math.hypot(TRUSTED_M, a - b) - TRUSTED_M),
    )
    return averageOf(losses)
  }
  const { movement, cost } = fitMovement(seating, costOf, SEARCH_HALVINGS)
  return { ...movement, misfitM: Math.sqrt((cost + TRUSTED_M) ** 2 - TRUSTED_M ** 2) }
}

/** How much longer each path, in file order, is in `present` than in `stored`, with their time origins' difference. */
export function pathChangesM(stored: Plant, present: Plant): number[] {
  const sampleRateHz = commonRate('The two takes', [stored, present])
  const expected = firstArrivalSample(present) - firstArrivalSample(stored)
  const [before, direct, reach] = [BEFORE_S, DIRECT_S, SEARCH_S].map((s) => Math.ceil(s * sampleRateHz))
  const window = faded(new Float64Array(before + direct).fill(1), before >> 1, direct >> 1)
  return mapMatrix(stored.paths, (samples, speaker, ear) => {
    const start = onsetOf([samples], ONSET_SHARE) - before
    const lag = lagOfPart(present.paths[speaker][ear], samples, { start, window }, { expected, reach })
    return (lag / sampleRateHz) * SPEED_OF_SOUND_M_PER_S
  }).flat()
}
