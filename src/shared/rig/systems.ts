// Systems are overlapping choices among a rig's loudspeakers. These functions say how they relate to each other.
import { idsOf, type Loudspeaker } from './loudspeakers'
import { loudspeakersOf, type Setup, type System } from './setup'

export function includesAll(ids: readonly string[], wanted: readonly string[]): boolean {
  return wanted.every((id) => ids.includes(id))
}

/** The system with the most loudspeakers that has all of this one's. A take of it serves both. */
export function widestSystem({ systems }: Setup, system: System): System {
  return systems.reduce(
    (widest, other) =>
      other.loudspeakerIds.length > widest.loudspeakerIds.length &&
      includesAll(other.loudspeakerIds, system.loudspeakerIds)
        ? other
        : widest,
    system,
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

const COUNT_WORDS: Readonly<Record<number, string>> = {
  3: 'three',
  4: 'four',
  5: 'five',
  6: 'six',
  7: 'seven',
  8: 'eight',
}

/** What a system of all of a rig's loudspeakers is called, as in "All four". */
export function nameForAll(count: number): string {
  return `All ${COUNT_WORDS[count] ?? count}`
}
