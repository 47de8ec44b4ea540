// The options that name a rig and what is in it. `render` must start quickly, so this file loads none of a rig's code.
import type { Command } from 'commander'

export interface RigOptions {
  readonly rig?: string
  readonly session?: string
  readonly system?: string
}

export interface DesignOptions extends RigOptions {
  readonly design?: string
  readonly listener?: string
}

export function addRigOptions(command: Command, purpose: string): Command {
  return command
    .option('--rig <folder>', purpose)
    .option('--session <name>', "the rig's session (default: the newest)")
    .option('--system <name>', "the rig's loudspeaker system (default: the first)")
}

export function addDesignOptions(command: Command, purpose: string): Command {
  return addRigOptions(command, purpose).option(
    '--design <name>',
    'with --rig: the design, from any session or system (default: the newest)',
  )
}

export function requireFilesOrRig(paths: readonly string[], options: RigOptions, command: Command): void {
  const hasFiles = paths.length > 0
  if (hasFiles === Boolean(options.rig)) command.error('error: give either plant files or --rig.')
}
