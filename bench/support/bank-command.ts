import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Bank } from '#shared/bank/bank'
import { readBank } from '#shared/bank/bank-file'
import { writeWav } from '#shared/formats/wav'
import type { Pose } from '#shared/geometry'
import { pathsToAudio, type Plant } from '#shared/signal/paths'
import { inScratchFolder } from './benchmark'

const CLI = new URL('../../bin/transaural.js', import.meta.url).pathname
/** Loaded into the command, this prints its processor time in seconds and its peak memory in MB as it ends. */
const METER =
  'data:text/javascript,import{isMainThread}from"node:worker_threads";if(isMainThread)process.on("exit",()=>{' +
  'const u=process.resourceUsage();console.log((u.userCPUTime+u.systemCPUTime)/1e6,u.maxRSS/1024)})'

export interface Run {
  readonly bank: Bank
  /** Null without the loudspeakers' places. */
  readonly statedDb: number | null
  /** Wall-clock seconds, processor seconds and megabytes. */
  readonly costs: readonly string[]
}

/** Runs the command with default settings, except for any `flags`. */
export function runBank(
  plants: readonly Plant[],
  measured: readonly Pose[],
  flags: readonly string[] = [],
): Promise<Run> {
  return inScratchFolder((folder) => {
    const files = plants.map((plant, index) => {
      const path = join(folder, `${index}.wav`)
      writeFileSync(path, writeWav(pathsToAudio(plant)))
      return path
    })
    const [table, out] = ['poses.csv', 'bank.mat'].map((file) => join(folder, file))
    writeFileSync(table, measured.map(({ xM, yM, zM, yawDeg }) => [xM, yM, zM, yawDeg].join()).join('\n'))
    const start = performance.now()
    const command = [
      process.execPath,
      '--import',
      METER,
      CLI,
      'bank',
      ...files,
      '--poses',
      table,
      '--out',
      out,
      '--json',
      ...flags,
    ]
    // A child's peak memory starts from its parent's, so a small shell stands between the two.
    const printed = execFileSync('sh', ['-c', '"$@"; exit', 'sh', ...command], {
      encoding: 'utf8',
      stdio: 'pipe',
    })
    const seconds = (performance.now() - start) / 1000
    const lines = printed.trim().split('\n')
    const [processorSeconds, megabytes] = (lines.pop() ?? '').split(' ').map(Number)
    const costs = [seconds.toFixed(1), processorSeconds.toFixed(1), megabytes.toFixed(0)]
    return {
      bank: readBank(readFileSync(out)),
      statedDb: JSON.parse(lines.join('')).seated?.effectiveDb ?? null,
      costs,
    }
  })
}
