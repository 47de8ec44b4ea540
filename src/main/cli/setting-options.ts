// The options with which commands take their settings.
import { type CommandUnknownOpts, InvalidArgumentError } from 'commander'
import { z } from 'zod'
import { seatSettings } from '#shared/design/seat/settings'
import { describeSettings, expectation, parseSettings, type SettingValues } from '#shared/settings'
import type { Band } from '#shared/signal/spectrum'
import { asUsage, UsageError } from './options'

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
export function addSetOption(command: CommandUnknownOpts, keys: z.ZodObject | (() => string[])): void {
  const lines = (): string[] => (typeof keys === 'function' ? keys() : settingsHelp(keys))
  command
    .option('--set <key=value>', 'any of the settings below; may be repeated', assignment)
    .addHelpText('after', () => ['', 'Settings:', ...lines()].join('\n'))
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
  preset: SettingValues = {},
): SettingValues {
  const flags = Object.entries({ ...options.band, taps: options.taps, maxBoostDb: options.maxBoost }).filter(
    ([, value]) => value !== undefined,
  )
  const settings = { ...preset, ...Object.fromEntries(flags), ...options.set } as SettingValues
  asUsage(() => parseSettings(schema, settings))
  const ofSeat = Object.keys(settings).find((key) => key in seatSettings.shape)
  if (ofSeat && !options.rig && !options.places)
    throw new UsageError(
      `${ofSeat} needs --places, because the seat is modelled from where the loudspeakers stand.`,
    )
  return settings
}
