import { sideNamedIn } from '../formats/headings'
import { pathNamesFor, MOST_LOUDSPEAKERS } from '../signal/paths'

interface Named {
  readonly name: string
}

/** The one of `paths` that a name such as `h_LR` or `seat 3L.wav` mentions, if it mentions just one. */
export function pathNamedIn(name: string, paths: readonly string[]): string | undefined {
  const words = name.toUpperCase().split(paths.includes('LL') ? /[^A-Z]+/ : /[^A-Z0-9]+/)
  const named = paths.filter((path) => words.includes(path) || words.includes(`H${path}`))
  return named.length === 1 ? named[0] : undefined
}

/** The items in file order, if their names mention each path of a pair, or of more loudspeakers, exactly once. */
export function inPathOrder<Item extends Named>(items: readonly Item[]): Item[] | undefined {
  for (let count = Math.min(MOST_LOUDSPEAKERS, items.length >> 1); count >= 2; count--) {
    for (const paths of [pathNamesFor('plant', count), pathNamesFor('filters', count)]) {
      const named = items.map(({ name }) => pathNamedIn(name, paths))
      const found = paths.map((path) => items.filter((_, index) => named[index] === path))
      if (found.every((matches) => matches.length === 1)) return found.flat()
    }
  }
  return undefined
}

/** Two items with the left ear first, if their names say which is which. */
export function inEarOrder<Item extends Named>(items: readonly Item[]): Item[] | undefined {
  const sides = items.map(({ name }) => sideNamedIn(name)).join()
  return sides === 'left,right' ? [...items] : sides === 'right,left' ? items.toReversed() : undefined
}
