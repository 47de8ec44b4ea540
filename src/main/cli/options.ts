import { type Command, type CommandUnknownOpts, InvalidArgumentError } from 'commander'
import { Refusal } from '#shared/refusal'

/** Options that make no sense together. Like all that the parsers below reject, this ends with exit code 2. */
export class UsageError extends Refusal {}

/** A command that has a list of files and some shared options, and to which its own are added. */
export type CommandWith<Shared> = Command<[string[]], Readonly<Shared>>

/** The options of a command's definition, as its action gets them. */
export type OptionsOf<Defined extends CommandUnknownOpts> = Readonly<ReturnType<Defined['opts']>>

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

/** Values with commas between them, as in `--speakers 1,2,3,4`. */
export function listOf<T>(
  parse: (text: string) => T,
  fewest = 1,
  most = Infinity,
  expected = `${fewest} to ${most} values with commas between them`,
): (text: string) => T[] {
  return (text) => {
    const parts = text.split(',')
    if (parts.length >= fewest && parts.length <= most) return parts.map((part) => parse(part))
    throw new InvalidArgumentError(`Expected ${expected}; found ${parts.length}.`)
  }
}

export const channelPair = listOf(channel, 2, 2, 'two values with a comma between them')

/** Runs a check of the options, such as `parseSettings`, and reports its refusal as wrong usage. */
export function asUsage<T>(check: () => T): T {
  try {
    return check()
  } catch (error) {
    throw error instanceof Refusal ? new UsageError(error.message) : error
  }
}
