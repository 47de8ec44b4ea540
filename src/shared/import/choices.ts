import { Refusal } from '../refusal'
import type { Offer, Track } from './offer'
import { type ImportOptions, loudspeakersOf } from './options'

// Matches what the user chose with what a file holds.

/** The index of the `thing` with that number. */
export function requireNumber(number: number, count: number, thing: string): number {
  if (number <= count) return number - 1
  throw new Refusal(`There is no ${thing} ${number}: the file holds ${count}, counted from 1.`)
}

export const positionIndex = (number: number, count: number): number =>
  requireNumber(number, count, 'measurement (head position)')

export function firstPositionWarning(count: number): string {
  return `The file holds ${count} head positions. No measurement was chosen, so the first was taken.`
}

export function requireSameRate(rateHz: number, givenRateHz: number | undefined): void {
  if (givenRateHz === undefined || givenRateHz === rateHz) return
  throw new Refusal(
    `The file is at ${rateHz} Hz, not at the ${givenRateHz} Hz given. An import never resamples.`,
  )
}

const TRACKS_LISTED = 16

/** The user can mend this by choosing the channels. */
export class MissingChoice extends Refusal {}

/** The indices of the tracks that become a position's paths, in file order. */
export function chooseTracks(
  tracks: readonly Track[],
  suggested: Offer['suggested'],
  options: ImportOptions,
): readonly number[] {
  const { channels } = options
  const pathCount = 2 * loudspeakersOf(options)
  if (!channels) {
    if (typeof suggested !== 'string') return suggested
    throw new (tracks.length < pathCount ? Refusal : MissingChoice)(suggested)
  }
  const once = lookUp(tracks, channels)
  // Names that make up one file's share hold for every file.
  const files = new Set(tracks.map(({ file }) => file)).size
  const isShare =
    once.length * files === pathCount && channels.every((channel) => typeof channel === 'string')
  const chosen = isShare ? lookUp(tracks, Array.from({ length: files }, () => channels).flat()) : once
  if (chosen.length === pathCount) return chosen
  throw new Refusal(
    `${pathCount / 2} loudspeakers have ${pathCount} paths, but ${chosen.length} channels were chosen.`,
  )
}

/** A name stands for a channel or for a whole matrix. Each time that it is given, the next file that has it answers. */
function lookUp(tracks: readonly Track[], channels: readonly (number | string)[]): number[] {
  return channels.flatMap((channel, place) => {
    const named = [...tracks.keys()].filter((index) =>
      typeof channel === 'number' ? index === channel - 1 : answersTo(tracks[index], channel),
    )
    if (named.length === 0) {
      const offered = tracks.slice(0, TRACKS_LISTED).map(({ label }, n) => `${n + 1} (${label})`)
      throw new Refusal(`There is no channel ${channel}. There are ${tracks.length}: ${offered.join(', ')}.`)
    }
    const files = [...new Set(named.map((index) => tracks[index].file))]
    const earlier = channels.slice(0, place).filter((other) => other === channel).length
    return named.filter((index) => tracks[index].file === files[earlier % files.length])
  })
}

const answersTo = ({ name }: Track, given: string): boolean =>
  [name, name.replace(/:\d+$/, '')].includes(given)
