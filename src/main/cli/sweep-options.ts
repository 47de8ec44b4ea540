import type { Command } from 'commander'
import { sweepSettings } from '#shared/measurement/stimulus'
import { parseSettings } from '#shared/settings'

export interface SweepOptions {
  readonly sweep?: string
  readonly averages?: string
  readonly length?: string
  readonly leadIn?: string
  readonly level?: string
}

export const DEFAULT_SWEEPS = sweepSettings.parse({})

export function addSweepOptions(command: Command): Command {
  return command
    .option('--sweep <seconds>', `the duration of each sweep (default: ${DEFAULT_SWEEPS.sweepSeconds})`)
    .option('--averages <n>', `sweeps per loudspeaker (default: ${DEFAULT_SWEEPS.averages})`)
}

export function sweepsFrom({ sweep, averages, length, leadIn }: SweepOptions): typeof DEFAULT_SWEEPS {
  const given = { sweepSeconds: sweep, averages, lengthSeconds: length, leadInSeconds: leadIn }
  return parseSettings(sweepSettings, given)
}
