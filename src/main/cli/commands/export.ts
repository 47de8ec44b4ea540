import { join, parse } from 'node:path'
import { requireBand } from '#shared/evaluation/indices'
import type { Bundle, PathExport } from '#shared/export/export-paths'
import type { SessionFormat } from '#shared/export/export-session'
import { SERVICE_COMMAND } from '#shared/export/service-unit'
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
import { loadRig } from '../../store/load'
import { checkedJob, exportCommand, type ExportOptions, targetOf } from '../export-options'
import { asUsage } from '../options'
import { type DesignSelection, type RigSelection, selectDesignInRig, selectInRig } from '../rig-selection'
import { print, terminalControl } from '../terminal'
import { readPathsFile } from '../user-files'
import { type NamedContent, writeIntoFolder } from '../write-folder'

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
    const { outputs, device } = options
    return exportDesign(store, { id: design.id, sessionId: session.id, outputs, device, ...target })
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
  const format = options.format as SessionFormat
  return exportPositions(store, { sessionId: session.id, systemId: system.id, format })
}

async function reportOf(folder: string, options: ExportOptions): Promise<NamedBytes> {
  const select = options.design ? selectDesignInRig : selectInRig
  const selection: RigSelection & Partial<DesignSelection> = await select(folder, options, 'read')
  const { store, session, design } = selection
  return exportReport(store, { sessionId: session.id, designId: design?.id ?? null })
}

interface Output {
  readonly files: readonly NamedContent[]
  /** What the JSON holds besides the files' names. */
  readonly result?: object
  /** What is printed before and after the files' paths. */
  readonly before?: readonly string[]
  readonly after?: string
}

async function outputOf(file: string | undefined, options: ExportOptions): Promise<Output> {
  const job = asUsage(() => checkedJob(file, options))
  const folder = String(options.rig)
  if (job === 'report') return { files: [await reportOf(folder, options)] }
  if (job === 'zip') {
    const rig = await loadRig(folder)
    return { files: [{ name: archiveName(rig), bytes: zipPieces(rigFiles(rig, terminalControl())) }] }
  }
  if (job === 'systemd') {
    const { store, design } = await selectDesignInRig(folder, options, 'read')
    const unit = await exportService(store, { id: design.id, settings: options.set ?? {} })
    return { files: [unit], after: `In that folder, start it with: ${SERVICE_COMMAND}` }
  }
  const bundle: Bundle & Partial<PathExport> = await (file
    ? fromFile(file, options)
    : fromRig(folder, options))
  const { files, note, facts, cautions, figures, outputs, set } = bundle
  const routing = set?.kind === 'filters' && { outputs }
  const result = { ...figures, ...routing, warnings: cautions, note: note.name }
  return { files: [...files, note], result, before: [...facts, ''] }
}

async function run(file: string | undefined, options: ExportOptions): Promise<void> {
  const { format, out, plant } = options
  const { files, result, before = [], after } = await outputOf(file, options)
  const inputs = [file, plant].filter((path) => path !== undefined)
  const replaced = await writeIntoFolder(out, files, inputs)
  if (replaced.length > 0) console.error(`Replaced ${replaced.join(', ')}.`)
  const names = files.map(({ name }) => name)
  const paths = names.map((name) => join(out, name))
  print({ format, ...result, files: names, replaced }, [...before, ...paths, after])
}

export default exportCommand.action(run)
