import { remembered } from '../../remembered'
import { mapMatrix, type PathMatrix } from '../../signal/paths'
import { addedSpectra, scaled } from '../../signal/spectrum'
import { binsUpToSilence } from '../fir/band-edges'
import type { LeakProblem } from '../least-leaking'
import { preparedPart, type PreparedPlants } from '../plants/prepared-plants'
import { type Arrival, directSoundOf } from './arrivals'
import type { Cell, Spread } from './cells'
import { seatModel, splitTake } from './expected-grams'
import { keptShare } from './movement'
import type { Seat } from './settings'

export interface SeatDemands {
  readonly listener: Seat['listener']
  /** For each of the prepared plants. */
  readonly arrivals: readonly PathMatrix<Arrival>[]
  readonly cells: readonly Cell[]
  /** All the movement about the nominal plant. */
  readonly spreads: readonly Spread[]
}

/**
 * What filters for a listener in these cells must solve. They undo the phase only of what stays the same as the head
 * moves: undoing a reflection that has since changed would leave a pre-echo.
 */
export function seatProblem(
  prepared: PreparedPlants,
  { listener, arrivals, cells, spreads }: SeatDemands,
): LeakProblem {
  const { input, plants, share } = prepared
  const frequenciesHz = prepared.frequenciesHz.subarray(0, binsUpToSilence(share))
  const takeOf = remembered((index: number) => {
    const direct = preparedPart(prepared, index, directSoundOf(input.plants[index], arrivals[index]))
    return splitTake(frequenciesHz, plants[index], direct, arrivals[index])
  })
  const kept = keptShare(frequenciesHz, spreads)
  const reference = mapMatrix(plants[0], (_, speaker, ear) => {
    const { direct, rest } = takeOf(0)[ear]
    return addedSpectra([direct[speaker], scaled(rest[speaker], kept)])
  })
  return { ears: seatModel(frequenciesHz, listener, takeOf)(cells), reference, flatOnAverage: true }
}
