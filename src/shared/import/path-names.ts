import { PATH_NAMES, type PathName } from '../signal/pair'

/** The path that a name such as `h_LR` or `seat LR.wav` mentions, if it mentions just one. */
export function pathNamedIn(name: string): PathName | undefined {
  const words = name.toUpperCase().split(/[^A-Z]+/)
  const named = PATH_NAMES.filter((path) => words.includes(path) || words.includes(`H${path}`))
  return named.length === 1 ? named[0] : undefined
}

/** The four items in the order LL, LR, RL, RR, if the names mention each path exactly once. */
export function inPathOrder<Item extends { readonly name: string }>(
  items: readonly Item[],
): Item[] | undefined {
  const found = PATH_NAMES.map((path) => items.filter(({ name }) => pathNamedIn(name) === path))
  return found.every((matches) => matches.length === 1) ? found.flat() : undefined
}
