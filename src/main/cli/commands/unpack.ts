import { readdir } from 'node:fs/promises'
import { resolve } from 'node:path'
import { Command } from 'commander'
import { readZip } from '#shared/formats/zip'
import { Refusal } from '#shared/refusal'
import { rigEntries, unpackRig } from '../../lab/export/archive'
import { withOpenFile } from '../../store/files'
import { loadRig } from '../../store/load'
import type { OptionsOf } from '../options'
import { print, printWarnings, terminalControl } from '../terminal'

const command = new Command('unpack')
  .description('make a rig from a zip that "export --format zip" or the application wrote')
  .argument('<zip>', 'the zip of a rig')
  .requiredOption('--out <folder>', "the new rig's folder, which must be empty or new")

async function run(zip: string, options: OptionsOf<typeof command>): Promise<void> {
  const folder = resolve(options.out)
  if ((await readdir(folder).catch(() => [])).length > 0) {
    throw new Refusal(`${options.out} is not empty. Name a new folder for the rig.`)
  }
  await withOpenFile(zip, async (size, readAt) =>
    unpackRig(rigEntries(await readZip(size, readAt)), folder, terminalControl()),
  )
  const { setup, sessions, takes, designs, damage } = await loadRig(folder)
  printWarnings(damage)
  const counts = { sessions: sessions.length, takes: takes.length, designs: designs.length }
  print({ folder, name: setup.name, ...counts, warnings: damage }, [`Unpacked "${setup.name}" to ${folder}.`])
}

export default command.action(run)
