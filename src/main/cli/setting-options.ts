// The options with which design and bank take their settings.
import type { Command } from 'commander'
import type { z } from 'zod'
import { parseSettings, type SettingValues } from '#shared/settings'
import type { Band } from '#shared/signal/spectrum'
import { addBandOption } from './band-option'
import { assignment, asUsage } from './options'

export interface SettingOptions {
  readonly band?: Band
  readonly taps?: string
  readonly maxBoost?: string
  readonly set?: Record<string, string>
}

export function addSettingOptions(command: Command, defaultBoost: string): Command {
  return addBandOption(command, 'where to cancel, in Hz (default: 200 12000, less at low rates)')
    .option('--taps <n>', 'the length of each filter')
    .option('--max-boost <db>', `the filters’ highest gain at equal loudness (default: ${defaultBoost})`)
    .option('--set <key=value>', 'any other setting; may be repeated', assignment)
    .option('--target <curve>', 'the response wanted at the ears: a curve file, or with --rig a curve’s name')
}

/** `preset`, then the flags, then `--set`. What the schema refuses is wrong usage. */
export function settingsFrom(
  options: SettingOptions,
  schema: z.ZodObject,
  command: Command,
  preset: SettingValues,
): SettingValues {
  const flags = Object.entries({ ...options.band, taps: options.taps, maxBoostDb: options.maxBoost }).filter(
    ([, value]) => value !== undefined,
  )
  const settings = { ...preset, ...Object.fromEntries(flags), ...options.set } as SettingValues
  asUsage(command, () => parseSettings(schema, settings))
  return settings
}
