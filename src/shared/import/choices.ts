import { Refusal } from '../refusal'

// Checks of what the user chose against what a file holds.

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
