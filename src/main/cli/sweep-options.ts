import { type Command, Option } from 'commander'
import { quickSweeps } from '#shared/measurement/quick'
import { type SweepSettings, sweepSettings } from '#shared/measurement/stimulus'
import { parseSettings } from '#shared/settings'

export interface SweepOptions {
  readonly sweep?: string
  readonly averages?: string
  readonly length?: string
  readonly leadIn?: string
  readonly level?: string
  readonly quick?: boolean
}

export const DEFAULT_SWEEPS = sweepSettings.parse({})

export function addSweepOptions(command: Command): Command {
  return command
    .option('--sweep <seconds>', `the duration of each sweep (default: ${DEFAULT_SWEEPS.sweepSeconds})`)
    .option('--averages <n>', `sweeps per loudspeaker (default: ${DEFAULT_SWEEPS.averages})`)
}

export function quickOption(): Option {
  const description = 'one short sweep each, for a person in the seat: 3 s for a pair, 5 s for four'
  return new Option('--quick', description).conflicts(['sweep', 'averages', 'length'])
}

export function sweepsFrom(
  { sweep, averages, length, leadIn, quick }: SweepOptions,
  loudspeakers = 2,
): SweepSettings {
  const given = { sweepSeconds: sweep, averages, lengthSeconds: length, leadInSeconds: leadIn }
  const settings = parseSettings(sweepSettings, given)
  return quick ? { ...quickSweeps(loudspeakers), leadInSeconds: settings.leadInSeconds ?? 0 } : settings
}
