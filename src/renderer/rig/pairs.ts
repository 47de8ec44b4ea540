import { distanceBetween, type Point } from '#shared/geometry'

const SIDE = /\b(left|right|l|r)\b/i

/**
 * The indices of the loudspeakers that are placed together: two whose names differ only in their side, or the only
 * two that there are. Any other, such as a centre or a subwoofer, stands alone.
 */
export function pairsOf(loudspeakers: readonly { readonly name: string }[]): number[][] {
  if (loudspeakers.length === 2) return [[0, 1]]
  const groups = new Map<string | number, number[]>()
  loudspeakers.forEach(({ name }, index) => {
    const stem = name.replace(SIDE, '').toLowerCase()
    const key = SIDE.test(name) && groups.get(stem)?.length !== 2 ? stem : index
    groups.set(key, [...(groups.get(key) ?? []), index])
  })
  return [...groups.values()]
}

export function samePlaces(a: readonly { place: Point }[], b: readonly { place: Point }[]): boolean {
  return a.length === b.length && a.every(({ place }, index) => distanceBetween(place, b[index].place) < 1e-6)
}
