import { Refusal } from '../refusal'
import type { Rig } from '../rig'
import { covers, measuredPositions } from '../rig/queries'
import type { Take } from '../rig/records'
import { type FilterSet, lengthOf, loudspeakerCount, pathMatrix } from '../signal/paths'

/** Two channels passed on to the first two of `outputs`, with a gain for each. */
export function stereo(sampleRateHz: number, outputs = 2, gains: readonly number[] = [1, 1]): FilterSet {
  const paths = pathMatrix(2, outputs, (from, to) => Float64Array.of(from === to ? gains[from] : 0))
  return { kind: 'filters', sampleRateHz, paths }
}

/**
 * For each of a system's loudspeakers, its place among those that a design drives, or −1. A system can be edited
 * after a design was made, so they are matched by id and never by order.
 */
export function routingOf(
  driven: readonly { readonly id: string; readonly name: string }[],
  systemIds: readonly string[],
): number[] {
  const absent = driven.find(({ id }) => !systemIds.includes(id))
  if (absent) {
    throw new Refusal(
      `These filters drive “${absent.name}”, which is no longer in this system. Add it again, or make a new design.`,
    )
  }
  return systemIds.map((id) => driven.findIndex((loudspeaker) => loudspeaker.id === id))
}

/** The filters with one output for each entry of `routing`. Loudspeakers that they do not drive are silent. */
export function routed(filters: FilterSet, routing: readonly number[]): FilterSet {
  const driven = routing.filter((column) => column >= 0).length
  if (driven !== loudspeakerCount(filters))
    throw new Refusal(`The filters drive ${loudspeakerCount(filters)} loudspeakers; expected ${driven}.`)
  const silence = new Float64Array(lengthOf(filters))
  return { ...filters, paths: filters.paths.map((row) => routing.map((column) => row[column] ?? silence)) }
}

/**
 * The take on which filters are matched in loudness: their own nominal one, or, if that has gone or lacks some of
 * the system's loudspeakers, the nominal one of the newest session that has them all.
 */
export function matchingTake(
  rig: Rig,
  ownTakeId: string | null,
  systemIds: readonly string[],
): Take | undefined {
  return (
    rig.takes.find((take) => take.id === ownTakeId && covers(take, systemIds)) ??
    rig.sessions.map((session) => measuredPositions(rig, session, systemIds).at(0)?.take).findLast(Boolean)
  )
}
