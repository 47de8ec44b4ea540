import { existsSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { join, parse } from 'node:path'
import { type Command, Option } from 'commander'
import { requireBand } from '#shared/evaluation/indices'
import type { Bundle, PathExport } from '#shared/export/export-paths'
import { SESSION_FORMAT_NAMES, type SessionFormat } from '#shared/export/export-session'
import { SERVICE_COMMAND } from '#shared/export/service-unit'
import { TARGET_NAMES } from '#shared/export/targets'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { zipPieces } from '#shared/formats/zip'
import { byName, measuredPositions } from '#shared/rig/queries'
import { archiveName, rigFiles } from '../../lab/export/archive'
import {
  exportDesign,
  exportPositions,
  exportSubject,
  exportTake,
  sinkNameOf,
} from '../../lab/export/exports'
import { exportReport } from '../../lab/export/report'
import { exportService } from '../../lab/export/service'
import { createAtomically } from '../../store/files'
import { loadRig } from '../../store/load'
import { addBandOption } from '../band-option'
import { checkedJob, type ExportOptions, formatsHelp, targetOf } from '../export-options'
import { print, readPathsFile, terminalControl } from '../io'
import { asUsage, channel, listOf } from '../options'
import { addRigOptions } from '../rig-options'
import { type DesignSelection, type RigSelection, selectDesignInRig, selectInRig } from '../rig-selection'
import { addSetOption } from '../setting-options'
import { writeIntoFolder } from '../write-folder'

export function define(command: Command): void {
  command
    .description('write filters, plants, a report or a whole rig for other programs')
    .argument(
      '[file]',
      'a WAV with two channels for each loudspeaker, source first: for a pair LL, LR, RL, RR',
    )
    .addOption(
      new Option('--format <name>', 'what to write')
        .choices([...TARGET_NAMES, 'report', 'zip', 'systemd'])
        .default('wav'),
    )
    .requiredOption('--out <folder>', 'where to write; it is made if need be')
    .option('--rate <hz>', 'resample to this rate')
    .option(
      '--outputs <list>',
      "each loudspeaker's output, as in 3,4 (default: the rig's, or 1,2 and so on)",
      listOf(channel),
    )
    .option('--device <name>', "the output that PipeWire keeps to (default: the rig's, or the default one)")
    .addOption(
      new Option('--as <kind>', 'what the file holds (default: filters)').choices(['filters', 'plant']),
    )
    .option(
      '--plant <file>',
      'state the separation as exported on this plant, and cut long filters to suit it',
    )
  addBandOption(command, 'the band of that figure, in Hz')
  addSetOption(command, formatsHelp)
  addRigOptions(command, 'export from this rig instead of a file')
    .option('--design <name>', "the rig's design (default: the newest; in a report, all)")
    .option('--position <name>', "export this position's plant instead of a design")
    .option('--all-positions', `export the plants of all positions, as ${SESSION_FORMAT_NAMES.join(', ')}`)
    .action(async (file: string | undefined, options: ExportOptions) => {
      const job = asUsage(command, () => checkedJob(file, options))
      if (job === 'zip') return writeZip(String(options.rig), options)
      if (job === 'systemd') return writeService(String(options.rig), options)
      if (job === 'report') return writeReport(String(options.rig), options)
      const bundle: Bundle & Partial<PathExport> = await (file
        ? fromFile(file, options)
        : fromRig(String(options.rig), options))
      const { files, note, facts, cautions, figures, outputs, set } = bundle
      const routing = set?.kind === 'filters' && { outputs }
      const inputs = [file, options.plant].flatMap((path) => path ?? [])
      const written = await write(options, [...files, note], inputs)
      print(
        options,
        { format: options.format, ...figures, ...routing, warnings: cautions, ...written, note: note.name },
        [...facts, '', ...pathsOf(options, written.files)],
      )
    })
}

async function fromFile(file: string, options: ExportOptions): Promise<PathExport> {
  const { as: kind = 'filters', plant, band } = options
  const subject = {
    outputs: options.outputs,
    sinkName: options.device && (await sinkNameOf(options.device)),
    name: parse(file).name,
    set: await readPathsFile(file, kind),
    createdAt: new Date().toISOString(),
  }
  if (band) requireBand(band, subject.set.sampleRateHz)
  const reference = plant
    ? ({ plant: await readPathsFile(plant, 'plant'), basis: 'given-plant', band } as const)
    : undefined
  return exportSubject(subject, targetOf(options), reference)
}

async function fromRig(folder: string, options: ExportOptions): Promise<Bundle> {
  const target = targetOf(options)
  if (!options.allPositions && !options.position) {
    const { store, session, design } = await selectDesignInRig(folder, options, 'read')
    return exportDesign(store, {
      id: design.id,
      sessionId: session.id,
      outputs: options.outputs,
      device: options.device,
      ...target,
    })
  }
  const { store, session, system } = await selectInRig(folder, options, 'read')
  if (options.position) {
    const measured = measuredPositions(store.rig, session, system.id).map(({ position, take }) => ({
      ...position,
      take,
    }))
    const { take } = byName(measured, options.position, 'measured position')
    return exportTake(store, { id: take.id, systemId: system.id, ...target })
  }
  return exportPositions(store, {
    sessionId: session.id,
    systemId: system.id,
    format: options.format as SessionFormat,
  })
}

async function writeReport(folder: string, options: ExportOptions): Promise<void> {
  const selection: RigSelection & Partial<DesignSelection> = await (
    options.design ? selectDesignInRig : selectInRig
  )(folder, options, 'read')
  const { store, session } = selection
  const designId = selection.design?.id ?? null
  const written = await write(options, [await exportReport(store, { sessionId: session.id, designId })], [])
  print(options, { format: options.format, ...written }, pathsOf(options, written.files))
}

async function writeService(folder: string, options: ExportOptions): Promise<void> {
  const { store, design } = await selectDesignInRig(folder, options, 'read')
  const unit = await exportService(store, { id: design.id, settings: options.set ?? {} })
  const written = await write(options, [unit], [])
  print(options, { format: options.format, ...written }, [
    ...pathsOf(options, written.files),
    `In that folder, start it with: ${SERVICE_COMMAND}`,
  ])
}

async function writeZip(folder: string, options: ExportOptions): Promise<void> {
  const rig = await loadRig(folder)
  const files = [archiveName(rig)]
  const [path] = pathsOf(options, files)
  const replaced = existsSync(path) ? files : []
  const pieces = zipPieces(rigFiles(rig, terminalControl()))
  await createAtomically(path, (partial) => writeFile(partial, pieces, { flush: true }))
  announce(replaced)
  print(options, { format: options.format, files, replaced }, [path])
}

async function write(
  { out }: ExportOptions,
  files: readonly NamedBytes[],
  inputs: readonly string[],
): Promise<{ files: string[]; replaced: string[] }> {
  const replaced = await writeIntoFolder(out, files, inputs)
  announce(replaced)
  return { files: files.map(({ name }) => name), replaced }
}

function announce(replaced: readonly string[]): void {
  if (replaced.length > 0) console.error(`Replaced ${replaced.join(', ')}.`)
}

function pathsOf({ out }: ExportOptions, names: readonly string[]): string[] {
  return names.map((name) => join(out, name))
}
