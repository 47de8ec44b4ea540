import { basename } from 'node:path'
import type { Command } from 'commander'
import { DEFAULT_AZIMUTHS_DEG, LOCALISATION_LIMITS, meanErrorDeg } from '#shared/scoring/localisation'
import { readHead } from '../../lab/verify/scores'
import { localiseJob } from '../../lab/verify/verify.job'
import { runJob } from '../../lab/workers/pool'
import { type JsonOption, print, table, terminalControl } from '../io'
import { listOf, numberIn } from '../options'
import { readInput } from '../read-input'
import type { DesignOptions } from '../rig-options'
import { addScoringArguments, readSubject, requireSubject } from '../scored-design'

interface Options extends JsonOption, DesignOptions {
  readonly azimuths: readonly number[]
  readonly head?: string
}

const angleText = (angleDeg: number | null): string =>
  angleDeg === null ? 'none' : `${Math.round(angleDeg) + 0}°`

async function run(paths: string[], options: Options, command: Command): Promise<void> {
  requireSubject(paths, options, command)
  const { scoring, labels, remark } = await readSubject(paths, options, command)
  const control = terminalControl()
  const file = options.head ? await readInput(options.head) : null
  const request = { ...scoring, head: await readHead(file, control), azimuthsDeg: options.azimuths }
  const heard = await runJob(localiseJob, request, control)
  const rows = heard.flatMap((sources, index) =>
    (['heardDeg', 'naturalDeg'] as const).map((angle) => [
      angle === 'heardDeg' ? labels[index].name : '  with no filters',
      ...sources.map((source) => angleText(source[angle])),
      angleText(meanErrorDeg(sources, angle)),
    ]),
  )
  const head = options.head ? basename(options.head) : 'KEMAR'
  print(options, { head, positions: heard.map((sources, index) => ({ ...labels[index], sources })) }, [
    ...table([
      ['Rendered at', ...options.azimuths.map((azimuthDeg) => `${azimuthDeg}°`), 'Mean error'],
      ...rows,
    ]),
    `Where noise rendered with ${head} is heard; positive is left. ${LOCALISATION_LIMITS}`,
    remark,
  ])
}

export function define(command: Command): void {
  command
    .description('predict the lateral angle at which sources are heard, with a binaural model')
    .option(
      '--azimuths <degrees>',
      'where the sources are rendered, with commas between; positive is left',
      listOf(numberIn(-360, 360)),
      [...DEFAULT_AZIMUTHS_DEG],
    )
    .option('--head <set.sofa>', 'the head that renders and hears them (default: KEMAR)')
  addScoringArguments(command, 'use a design of this rig, and a session’s accepted takes').action(run)
}
