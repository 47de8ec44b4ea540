import { execFile } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { PACKAGE_ROOT } from '#main/locations'
import { readWav, writeWav } from '#shared/formats/wav'
import { type PathKind, type PathSet, pathsFromAudio, pathsToAudio } from '#shared/signal/paths'

export const CLI = join(PACKAGE_ROOT, 'bin', 'transaural.js')

/** The folder of public measurements, or '' when the field tests are to be skipped. */
export const DATA = process.env.TRANSAURAL_DATA ?? ''

/** Runs a program to its end. A failure is a result too. */
export function run(program: string, args: (string | number)[], { cwd = undefined, env = {} } = {}) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 28 }
    execFile(program, args.map(String), options, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? 1) : 0, stdout, stderr }),
    )
  })
}

/** Runs the built command line. */
export const transaural = (args: (string | number)[], options = {}) =>
  run(process.execPath, [CLI, ...args], options)

/** The --json result of a command that must succeed. */
export async function transauralJson(args: (string | number)[], options = {}) {
  const { code, stdout, stderr } = await transaural([...args, '--json'], options)
  if (code !== 0) throw new Error(`transaural ${args.join(' ')} ended with ${code}: ${stderr}`)
  return JSON.parse(stdout)
}

/** An empty folder that is removed after the running test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'transaural-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

export const readPaths = (path: string, kind: PathKind = 'plant') =>
  pathsFromAudio(readWav(readFileSync(path)), kind)

export function writePaths(path: string, set: PathSet) {
  writeFileSync(path, writeWav(pathsToAudio(set)))
  return path
}

/** For `test.skipIf(lacks('sox'))`. Under CI nothing counts as lacking, so a missing peer fails the test. */
export const lacks = (program: string) =>
  !process.env.CI &&
  !existsSync(program) &&
  !process.env.PATH.split(':').some((folder) => existsSync(join(folder, program)))
