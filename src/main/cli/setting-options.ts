// The options with which commands take their settings.
import { type Command, InvalidArgumentError } from 'commander'
import { z } from 'zod'
import { seatSettings } from '#shared/design/seat/settings'
import { describeSettings, expectation, parseSettings, type SettingValues } from '#shared/settings'
import type { Band } from '#shared/signal/spectrum'
import { addBandOption } from './band-option'
import { asUsage } from './options'

export interface SettingOptions {
  readonly band?: Band
  readonly taps?: string
  readonly maxBoost?: string
  readonly set?: Record<string, string>
  readonly rig?: string
  readonly places?: string
}

/** One line for each key that `--set` takes. */
export function settingsHelp(schema: z.ZodObject): string[] {
  return [...describeSettings(schema)].map(([key, setting]) => {
    const automatic = setting.kind === 'number' && setting.automatic
    const fallback = automatic ? `auto: ${automatic}` : z.parse(schema.shape[key], undefined)
    return `    ${key}: ${setting.help} (${expectation(setting)}; default ${fallback})`
  })
}

/** Adds `--set`, and lists its keys after the options: those of a schema, or in lines of the command's own. */
export function addSetOption(command: Command, keys: z.ZodObject | (() => string[])): Command {
  const lines = (): string[] => (typeof keys === 'function' ? keys() : settingsHelp(keys))
  return command
    .option('--set <key=value>', 'any of the settings below; may be repeated', assignment)
    .addHelpText('after', () => ['', 'Settings:', ...lines()].join('\n'))
}

/** What design, bank and suggest all take beside `--set`. */
export function addLimitOptions(command: Command, defaultBoost = '12'): Command {
  return addBandOption(command, 'where to cancel, in Hz (default: 200 12000, less at low rates)')
    .option('--max-boost <db>', `the filters’ highest gain at equal loudness (default: ${defaultBoost})`)
    .option('--target <curve>', 'the response wanted at the ears: a curve file, or with --rig a curve’s name')
}

/** Gathers every `--set KEY=VALUE`. */
function assignment(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf('=')
  if (at < 1) throw new InvalidArgumentError('Expected KEY=VALUE.')
  return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) }
}

/** `preset`, then the flags, then `--set`. What the schema refuses is wrong usage. */
export function settingsFrom(
  options: SettingOptions,
  schema: z.ZodObject,
  command: Command,
  preset: SettingValues = {},
): SettingValues {
  const flags = Object.entries({ ...options.band, taps: options.taps, maxBoostDb: options.maxBoost }).filter(
    ([, value]) => value !== undefined,
  )
  const settings = { ...preset, ...Object.fromEntries(flags), ...options.set } as SettingValues
  asUsage(command, () => parseSettings(schema, settings))
  const ofSeat = Object.keys(settings).find((key) => key in seatSettings.shape)
  if (ofSeat && !options.rig && !options.places)
    command.error(
      `error: ${ofSeat} needs --places, because the seat is modelled from where the loudspeakers stand.`,
    )
  return settings
}
