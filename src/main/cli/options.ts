import { type Command, InvalidArgumentError } from 'commander'
import { Refusal } from '#shared/refusal'

// Parsers for commander. What they reject is wrong usage, and ends with exit code 2.

export function numberIn(min: number, max: number, integer = false): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text)
    if (value >= min && value <= max && (!integer || Number.isInteger(value))) return value
    throw new InvalidArgumentError(`Expected a ${integer ? 'whole ' : ''}number from ${min} to ${max}.`)
  }
}

export function wholeNumberIn(min: number, max: number): (text: string) => number {
  return numberIn(min, max, true)
}

export const channel = wholeNumberIn(1, 256)
export const sampleRate = wholeNumberIn(8000, 192000)

/** Two values with a comma between them, as in `--ears 1,2`. */
export function pairOf<T>(parse: (text: string) => T): (text: string) => [T, T] {
  return (text) => {
    const parts = text.split(',')
    if (parts.length !== 2) throw new InvalidArgumentError('Expected two values with a comma between them.')
    return [parse(parts[0]), parse(parts[1])]
  }
}

/** Values with commas between them, as in `--speakers 1,2,3,4`. */
export function listOf<T>(parse: (text: string) => T, fewest = 1, most = Infinity): (text: string) => T[] {
  return (text) => {
    const parts = text.split(',')
    if (parts.length >= fewest && parts.length <= most) return parts.map((part) => parse(part))
    throw new InvalidArgumentError(
      `Expected ${fewest} to ${most} values with commas between them; found ${parts.length}.`,
    )
  }
}

/** Runs a check of the options, such as `parseSettings`, and reports its refusal as wrong usage. */
export function asUsage<T>(command: Command, check: () => T): T {
  try {
    return check()
  } catch (error) {
    if (error instanceof Refusal) command.error(`error: ${error.message}`)
    throw error
  }
}
