import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { readWav } from '#shared/formats/wav'
import { type PathSet, pathsFromAudio } from '#shared/signal/paths'

export interface BenchmarkOptions {
  /** The public measurements, if the user has them. */
  readonly dataFolder?: string
  /** How long endurance runs last. */
  readonly minutes: number
}

/** What each *.bench.ts file exports as `benchmark`. */
export type Benchmark = (options: BenchmarkOptions) => void | Promise<void>

/** Prints a Markdown table, the first row being its head. */
export function printTable(title: string, [head, ...rows]: readonly (readonly (string | number)[])[]): void {
  const line = (cells: readonly (string | number)[]): string => `| ${cells.join(' | ')} |`
  console.log(['', title, '', line(head), line(head.map(() => '---')), ...rows.map(line)].join('\n'))
}

/** The median wall-clock time of `runs` runs, after one to warm up. */
export async function medianMs(work: () => unknown, runs = 5): Promise<number> {
  await work()
  const times: number[] = []
  for (let run = 0; run < runs; run++) {
    const start = performance.now()
    await work()
    times.push(performance.now() - start)
  }
  return times.sort((a, b) => a - b)[runs >> 1]
}

export async function inScratchFolder<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'transaural-bench-'))
  try {
    return await work(folder)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

export function readPaths(...segments: string[]): PathSet {
  return pathsFromAudio(readWav(readFileSync(join(...segments))), 'plant')
}
