// What commands print, and how Ctrl-C reaches them.
import type { DesignNote } from '#shared/design/method'
import type { ReportProgress } from '#shared/progress'
import type { Control } from '../lab/workers/pool'

/** What is not a string is left out, so a line can be written as `condition && text`. */
export type Line = string | false | null | undefined

let isJson = false

export function printResultsAsJson(): void {
  isJson = true
}

/** Messages quote users' names and files, which must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '�')
}

/** Prints `result` as JSON or `lines` as text, on standard output. */
export function print(result: unknown, lines: readonly Line[]): void {
  const given = lines.filter((line) => typeof line === 'string')
  if (process.stderr.isTTY) process.stderr.write('\x1b[K')
  process.stdout.write(`${isJson ? JSON.stringify(result) : printable(given.join('\n'))}\n`)
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${printable(warning)}`)
}

/** Prints the warnings among a design's notes, and answers with the others. */
export function printNotes(notes: readonly DesignNote[]): string[] {
  const messagesOf = (wanted: DesignNote['severity']): string[] =>
    notes.filter(({ severity }) => severity === wanted).map(({ message }) => message)
  printWarnings(messagesOf('warning'))
  return messagesOf('info')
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
export function terminalControl(): Control {
  return { signal: interruptSignal(), report: progressPrinter() }
}
