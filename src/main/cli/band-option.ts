import { type CommandUnknownOpts, Option } from 'commander'
import { parseQuantity } from '#shared/settings'
import type { Band } from '#shared/signal/spectrum'
import { UsageError } from './options'

/**
 * Adds `--band LOW HIGH`, which arrives in the options as a `Band`. Commander has no option with exactly two
 * values, and a variadic one would swallow the file names after it, so the pair is joined before parsing.
 */
export function addBandOption(command: CommandUnknownOpts, description: string): void {
  const parseOptions = command.parseOptions.bind(command)
  command.parseOptions = (args) => {
    const at = args.indexOf('--band')
    return parseOptions(at < 0 ? args : args.toSpliced(at + 1, 2, args.slice(at + 1, at + 3).join(' ')))
  }
  command.addOption(
    new Option('--band <LOW HIGH>', description).argParser((text): Band => {
      const [lowHz, highHz] = text.split(' ').map((word) => parseQuantity(word, 'Hz'))
      if (lowHz > 0 && highHz > lowHz && Number.isFinite(highHz)) return { lowHz, highHz }
      throw new UsageError(
        `--band needs two rising frequencies in Hz, as in --band 200 12000; found "${text}".`,
      )
    }),
  )
}
