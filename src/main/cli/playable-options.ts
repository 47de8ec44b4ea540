import type { Command } from 'commander'
import type { Playable } from '#shared/playback/playable'
import type { Track } from '#shared/tracker/track'
import type { DesignRecord } from '#shared/rig/records'
import type { Setup } from '#shared/rig/setup'
import { readFileAs, readPathsFile } from './io'
import type { RigOptions } from './rig-options'

// What `render` and `play` share. A rig's schemas take longer to load than a short file takes to render, so
// all that fixed filters in a file do not need is imported late.

export interface PlayableOptions extends RigOptions {
  readonly filters?: string
  readonly bank?: string
  readonly design?: string
  readonly track?: string
}

interface Chosen {
  readonly playable: Playable
  readonly track?: Track
  readonly fromRig?: { readonly setup: Setup; readonly design: DesignRecord }
}

export function addPlayableOptions(command: Command, rigPurpose: string): Command {
  return command
    .option('--filters <file>', 'fixed filters: the left input to each loudspeaker, then the right input')
    .option('--bank <file>', 'a filter bank, which follows the head')
    .option('--track <file>', "the head's movement, as rows of time,x,y,z,yaw in seconds, metres and degrees")
    .option('--rig <folder>', rigPurpose)
    .option('--session <name>', "the rig's session (default: the newest)")
    .option('--system <name>', "the rig's loudspeaker system (default: the first)")
    .option('--design <name>', "the rig's design or bank (default: the newest)")
}

async function chosenDesign(folder: string, options: PlayableOptions): Promise<Chosen> {
  const { selectDesign, selectInRig } = await import('./rig-options')
  const { loadPlayable } = await import('../lab/playback/playables')
  const { store, ...selection } = await selectInRig(folder, options, 'read')
  const design = selectDesign(store.rig, selection, options.design)
  return { playable: await loadPlayable(store, design.id), fromRig: { setup: store.rig.setup, design } }
}

async function chosenSource(command: Command, options: PlayableOptions): Promise<Chosen> {
  const { filters, bank, rig, session, system, design } = options
  if ([filters, bank, rig].filter(Boolean).length === 1) {
    if (rig) return chosenDesign(rig, options)
    const namesRigParts = session ?? system ?? design
    if (filters && !namesRigParts) return { playable: await readPathsFile(filters, 'filters') }
    if (bank && !namesRigParts) {
      const { readBank } = await import('#shared/bank/bank-file')
      return { playable: { kind: 'bank', bank: await readFileAs(bank, readBank) } }
    }
  }
  return command.error('error: give either --filters, or --bank, or --rig with the names of what is in it')
}

export async function chosenPlayable(command: Command, options: PlayableOptions): Promise<Chosen> {
  const chosen = await chosenSource(command, options)
  if (options.track === undefined) return chosen
  if (chosen.playable.kind !== 'bank')
    command.error('error: --track needs a bank; fixed filters follow no head')
  const { readTrack } = await import('#shared/tracker/track-csv')
  return { ...chosen, track: await readFileAs(options.track, readTrack) }
}
