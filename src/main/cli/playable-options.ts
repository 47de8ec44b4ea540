import type { CommandUnknownOpts } from 'commander'
import { designOfBank, type LoadedDesign } from '#shared/scoring/loaded-design'
import type { Track } from '#shared/tracker/track'
import type { DesignRecord } from '#shared/rig/records'
import type { Setup } from '#shared/rig/setup'
import { UsageError } from './options'
import { addDesignOptions, type DesignOptions } from './rig-options'
import { readFileAs, readPathsFile } from './user-files'

// What `render` and `play` share. A rig's schemas take longer to load than a short file takes to render, so
// all that fixed filters in a file do not need is imported late.

export interface PlayableOptions extends DesignOptions {
  readonly filters?: string
  readonly bank?: string
  readonly track?: string
}

export interface Chosen {
  readonly design: LoadedDesign
  readonly track?: Track
  readonly fromRig?: { readonly setup: Setup; readonly record: DesignRecord }
}

export function addPlayableOptions(command: CommandUnknownOpts, rigPurpose: string): void {
  addDesignOptions(command, rigPurpose)
  command
    .option('--listener <name>', "with --rig: the newest design from this person's own ears")
    .option('--filters <file>', 'fixed filters: the left input to each loudspeaker, then the right input')
    .option('--bank <file>', 'a filter bank, which follows the head')
    .option('--track <file>', "the head's movement, as rows of time,x,y,z,yaw in seconds, metres and degrees")
}

async function chosenDesign(folder: string, options: PlayableOptions): Promise<Chosen> {
  const { selectDesignInRig } = await import('./rig-selection')
  const { loadDesign } = await import('../lab/designs')
  const { setupForDesign } = await import('#shared/rig/tracker-frame')
  const { store, design: record } = await selectDesignInRig(folder, options, 'read')
  return {
    design: await loadDesign(store, record.id),
    fromRig: { setup: setupForDesign(store.rig.setup, record), record },
  }
}

async function chosenSource(options: PlayableOptions): Promise<Chosen> {
  const { filters, bank, rig, session, system, design, listener } = options
  if ([filters, bank, rig].filter(Boolean).length === 1) {
    if (rig) return chosenDesign(rig, options)
    const namesRigParts = session ?? system ?? design ?? listener
    if (filters && !namesRigParts) return { design: { filters: await readPathsFile(filters, 'filters') } }
    if (bank && !namesRigParts) {
      const { readBank } = await import('#shared/bank/bank-file')
      return { design: designOfBank(await readFileAs(bank, readBank)) }
    }
  }
  throw new UsageError('give either --filters, or --bank, or --rig with the names of what is in it')
}

export async function chosenPlayable(options: PlayableOptions): Promise<Chosen> {
  const chosen = await chosenSource(options)
  if (options.track === undefined) return chosen
  if (!chosen.design.bank) throw new UsageError('--track needs a bank; fixed filters follow no head')
  const { readTrack } = await import('#shared/tracker/track-csv')
  return { ...chosen, track: await readFileAs(options.track, readTrack) }
}
