import { type CommandUnknownOpts, Option } from 'commander'
import { quickSweeps } from '#shared/measurement/quick'
import { type SweepSettings, sweepSettings } from '#shared/measurement/stimulus'
import { parseSettings } from '#shared/settings'
import { asUsage } from './options'

/** As they were typed. */
export interface SweepOptions {
  readonly sweep?: string
  readonly averages?: string
  readonly length?: string
  readonly leadIn?: string
  readonly quick?: boolean
}

export const DEFAULT_SWEEPS = sweepSettings.parse({})

export function addSweepOptions(command: CommandUnknownOpts): void {
  const ofQuick = 'one short sweep each, for a person in the seat: 3 s for a pair, 5 s for four'
  const options = [
    new Option('--sweep <seconds>', `the duration of each sweep (default: ${DEFAULT_SWEEPS.sweepSeconds})`),
    new Option('--averages <n>', `sweeps per loudspeaker (default: ${DEFAULT_SWEEPS.averages})`),
  ]
  for (const option of options) command.addOption(option.conflicts('rig'))
  command.addOption(new Option('--quick', ofQuick).conflicts(['sweep', 'averages', 'length']))
}

export function sweepsFrom(options: SweepOptions, loudspeakers = 2): SweepSettings {
  const { sweep, averages, length, leadIn, quick } = options
  const given = { sweepSeconds: sweep, averages, lengthSeconds: length, leadInSeconds: leadIn }
  const settings = asUsage(() => parseSettings(sweepSettings, given))
  return quick ? { ...quickSweeps(loudspeakers), leadInSeconds: settings.leadInSeconds ?? 0 } : settings
}
