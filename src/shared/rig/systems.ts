// Systems are overlapping choices among a rig's loudspeakers. These functions say how they relate to each other.
import type { Rig } from '../rig'
import { idsOf, type Loudspeaker } from './loudspeakers'
import { measuredPositions } from './queries'
import type { Session } from './records'
import { loudspeakersOf, type Setup, type System } from './setup'

export function includesAll(ids: readonly string[], wanted: readonly string[]): boolean {
  return wanted.every((id) => ids.includes(id))
}

/** The system with the most loudspeakers that has all of this one's. A take of it serves both. */
export function widestSystem({ systems }: Setup, system: System): System {
  const including = systems.filter(({ loudspeakerIds }) => includesAll(loudspeakerIds, system.loudspeakerIds))
  const sizeOf = ({ loudspeakerIds }: System): number => loudspeakerIds.length
  return including.reduce((widest, other) => (sizeOf(other) > sizeOf(widest) ? other : widest), system)
}

/** Why a system has no measured position although some of its loudspeakers were measured, or else null. */
export function whyNotCombined(
  rig: Rig,
  session: Session,
  { loudspeakerIds }: { readonly loudspeakerIds: readonly string[] },
): string | null {
  const isMeasured = (some: readonly string[]): boolean => measuredPositions(rig, session, some).length > 0
  if (isMeasured(loudspeakerIds) || !loudspeakerIds.some((id) => isMeasured([id]))) return null
  return (
    'No take of this session swept all of these loudspeakers. Takes from separate streams have no common time base ' +
    'and cannot be combined, so measure the loudspeakers together. The earlier takes stay as they are.'
  )
}

/** Two loudspeakers of one system that are on the same output. */
export interface OutputClash {
  readonly system: System
  readonly loudspeakers: readonly [Loudspeaker, Loudspeaker]
}

/** Loudspeakers that share no system may share an output, as when one amplifier is plugged into each pair in turn. */
export function outputClashes(setup: Setup): OutputClash[] {
  return setup.systems.flatMap((system) =>
    loudspeakersOf(setup, system).flatMap((second, index, all): OutputClash[] => {
      const first = all.slice(0, index).find(({ output }) => output === second.output)
      return first ? [{ system, loudspeakers: [first, second] }] : []
    }),
  )
}

/** The first clash that a change brings. A rig of version 1 may already have one, and must stay editable. */
export function newClash(before: Setup, after: Setup): OutputClash | undefined {
  const keyOf = ({ system, loudspeakers }: OutputClash): string =>
    [system.id, ...idsOf(loudspeakers).sort()].join()
  const known = outputClashes(before).map(keyOf)
  return outputClashes(after).find((clash) => !known.includes(keyOf(clash)))
}

export function describeClash({ system, loudspeakers: [first, second] }: OutputClash): string {
  return `“${first.name}” and “${second.name}” cannot both be on output ${first.output}, as “${system.name}” plays them together.`
}

const COUNT_WORDS = ['no', 'one', 'two', 'three', 'four', 'five', 'six', 'seven', 'eight']

/** What a system of all of a rig's loudspeakers is called, as in "All four". */
export function nameForAll(count: number): string {
  return `All ${COUNT_WORDS[count] ?? count}`
}
