import { energyOf } from '../signal/audio'
import type { ResponseSource } from './source'

/**
 * The channels of a HeSuVi file, counted from 1, that lead to the left and the right ear from the front, side and
 * back loudspeakers, left before right, and from the centre. Those on the right have their own ear first in the file.
 */
const CHANNELS = [
  [1, 2],
  [9, 8],
  [3, 4],
  [11, 10],
  [5, 6],
  [13, 12],
  [7, 14],
]

export const HESUVI_REMARK =
  "The 14 channels are in HeSuVi's order by their levels, and were read so: front left and right (channels 1,2,9,8), " +
  'then sides, backs and centre. If they are not, choose the channels.'

/**
 * The indices of the front pair's channels, or of all seven loudspeakers', if each of the six at the sides is louder
 * at its own ear in that order. A plant in our own order is not, as its second loudspeaker stands on the right.
 */
export function hesuviOrder(sources: readonly ResponseSource[], loudspeakers: number): number[] | undefined {
  const [{ channels, grid, needsChoice }] = sources
  const isShaped = sources.length === 1 && !needsChoice && !grid && channels.length === 2 * CHANNELS.length
  if (!isShaped || ![2, CHANNELS.length].includes(loudspeakers)) return undefined
  const isLouderAtOwnEar = (ears: number[], loudspeaker: number): boolean => {
    const [left, right] = ears.map((channel) => energyOf(channels[channel - 1].samples))
    return loudspeaker % 2 === 0 ? left > right : right > left
  }
  if (!CHANNELS.slice(0, -1).every(isLouderAtOwnEar)) return undefined
  return CHANNELS.slice(0, loudspeakers).flatMap((ears) => ears.map((channel) => channel - 1))
}
