import { readdirSync, readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { writeIntoFolder } from '#main/cli/write-folder'
import { exportPaths } from '#shared/export/export-paths'
import type { TargetName } from '#shared/export/targets'
import { mapPaths } from '#shared/signal/paths'
import { scratchFolder } from './cli'
import { AWKWARD } from './exports'
import { asFilters, asymmetricPaths } from './signals'

/** Four different filters of an odd length, with taps above full scale, as a float WAV holds them. */
export const FILTERS = mapPaths(asFilters(asymmetricPaths({ length: 2777, tail: 0.1 })), (taps) =>
  taps.map((value) => Math.fround(3 * value)),
)

/** Exports `FILTERS` under an awkward name into an awkward folder, then moves the folder, as a user would. */
export async function exportAndMove(format: TargetName, settings = {}, set = FILTERS, outputs?: number[]) {
  const root = scratchFolder()
  const subject = { name: AWKWARD, set, outputs, createdAt: new Date(0).toISOString() }
  const result = await exportPaths(subject, format, settings)
  await writeIntoFolder(join(root, 'first place'), [...result.files, result.note], [])
  const folder = join(root, 'second "place" é')
  renameSync(join(root, 'first place'), folder)
  const note = readFileSync(join(folder, result.note.name), 'utf8')
  return {
    folder,
    gainDb: result.figures.gainDb,
    routing: { outputs: [...result.outputs], attenuationDb: result.figures.attenuationDb ?? 0 },
    /** The indented lines of the note, which users are told to run. */
    commands: [...note.matchAll(/^ {7}(.*)/gm)].map(([, command]) => command),
    named: (ending: string) =>
      join(folder, String(readdirSync(folder).find((name) => name.endsWith(ending)))),
  }
}
