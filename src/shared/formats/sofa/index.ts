import { LIMITS, requireAtMost } from '../../limits'
import { Refusal } from '../../refusal'
import { placeTogether } from '../../signal/placement'
import type { HrirSet } from '../../signal/hrir-set'
import { withSofa } from './read'
import { emitterDirection } from './scene'

/** A free-field set with `Data.Delay` applied. The first receiver is the left ear. Azimuths lie in (−180°, 180°]. */
export function readHrirSet(bytes: Uint8Array): Promise<HrirSet> {
  return withSofa(bytes, (sofa) => {
    if (sofa.receivers !== 2 || sofa.emitters !== 1) {
      throw new Refusal(
        `A set of HRIRs has 2 receivers and 1 emitter; found ${sofa.receivers} and ${sofa.emitters}.`,
      )
    }
    requireAtMost(2 * sofa.measurements * sofa.frames, LIMITS.samples, 'samples')
    const directions = Array.from({ length: sofa.measurements }, (_, index) =>
      emitterDirection(sofa, index, 0),
    )
    // A set may hold several distances. The farthest is the nearest to a plane wave.
    const farthestM = directions.reduce((most, { distanceM }) => Math.max(most, distanceM), 0)
    if (farthestM === 0)
      throw new Refusal('The SOFA file does not say where its sources are (SourcePosition).')
    const kept = [...directions.keys()].filter((index) => directions[index].distanceM > 0.9 * farthestM)
    const { channels } = placeTogether(
      kept.flatMap((index) => [0, 1].map((ear) => sofa.response(index, ear, 0))),
    )
    return {
      sampleRateHz: sofa.sampleRateHz,
      distanceM: directions[kept[0]].distanceM,
      directions: kept.map((index, n) => ({
        azimuthDeg: directions[index].azimuthDeg,
        elevationDeg: directions[index].elevationDeg,
        left: channels[2 * n],
        right: channels[2 * n + 1],
      })),
    }
  })
}
