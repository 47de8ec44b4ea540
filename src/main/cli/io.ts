import { readAudio } from '#shared/formats/audio'
import { writeWav } from '#shared/formats/wav'
import { LIMITS } from '#shared/limits'
import type { ReportProgress } from '#shared/progress'
import { concerning } from '#shared/refusal'
import { type PathKind, type PathSet, pathsFromAudio, pathsToAudio } from '#shared/signal/paths'
import { writeAtomically } from '../store/files'
import { readInput } from './read-input'
import { printable } from './warnings'

export interface JsonOption {
  readonly json?: boolean
}

/** Reads a file that is within the limits through `parse`, whose refusals then name the file. */
export async function readFileAs<T>(
  path: string,
  parse: (bytes: Uint8Array) => T | Promise<T>,
  maxFrames?: number,
): Promise<T> {
  const { bytes } = await readInput(path, maxFrames)
  return concerning(path, () => parse(bytes))
}

export function readPathsFile<Kind extends PathKind>(path: string, kind: Kind): Promise<PathSet<Kind>> {
  const frames = LIMITS.responseFrames
  return readFileAs(path, async (bytes) => pathsFromAudio(await readAudio(bytes, frames), kind), frames)
}

export function writePathsFile(path: string, set: PathSet): Promise<void> {
  return writeAtomically(path, writeWav(pathsToAudio(set)))
}

/** Prints `result` as JSON or `lines` as text, on standard output. */
export function print(options: JsonOption, result: unknown, lines: readonly string[]): void {
  const text = options.json ? JSON.stringify(result) : printable(lines.join('\n'))
  if (process.stderr.isTTY) process.stderr.write('\x1b[K')
  process.stdout.write(`${text}\n`)
}

/** Aligns the first column left and the others right. A short row ends in blanks. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)))
  return rows.map((row) =>
    widths
      .map((width, column) => (column ? (row[column] ?? '').padStart(width) : row[0].padEnd(width)))
      .join('  '),
  )
}

/** Progress on standard error: each new message once, with a running percentage on a terminal. */
export function progressPrinter(): ReportProgress {
  let last = ''
  return ({ fraction, message }) => {
    // The cursor goes back to the line's start, so that whatever is printed next replaces it.
    if (process.stderr.isTTY) process.stderr.write(`\x1b[K${message} ${Math.round(100 * fraction)}%\r`)
    else if (message !== last) console.error(message)
    last = message
  }
}

/** Aborts on Ctrl-C or a request to terminate. A second one ends the process as usual. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController()
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => controller.abort())
  return controller.signal
}

/** Long work shows its progress, and ends on Ctrl-C. */
export function terminalControl(): { signal: AbortSignal; report: ReportProgress } {
  return { signal: interruptSignal(), report: progressPrinter() }
}
