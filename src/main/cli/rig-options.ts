// The options that name a rig and what is in it. `render` must start quickly, so this file loads none of a rig's code.
import type { CommandUnknownOpts } from 'commander'

export interface RigOptions {
  readonly rig?: string
  readonly session?: string
  readonly system?: string
}

export interface DesignOptions extends RigOptions {
  readonly design?: string
  readonly listener?: string
}

export function addRigOptions(command: CommandUnknownOpts, purpose: string): void {
  command
    .option('--rig <folder>', purpose)
    .option('--session <name>', "the rig's session (default: the newest)")
    .option('--system <name>', "the rig's loudspeaker system (default: the first)")
}

export function addDesignOptions(command: CommandUnknownOpts, purpose: string): void {
  addRigOptions(command, purpose)
  command.option(
    '--design <name>',
    'with --rig: the design, from any session or system (default: the newest)',
  )
}
