import type { DesignNote } from '#shared/design/method'

/** Messages quote users' names and files, which must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '�')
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
