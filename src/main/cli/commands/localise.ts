import { basename } from 'node:path'
import { DEFAULT_AZIMUTHS_DEG, LOCALISATION_LIMITS, meanErrorDeg } from '#shared/scoring/localisation'
import { readHead } from '../../lab/verify/scores'
import { localiseJob } from '../../lab/verify/verify.job'
import { runJob } from '../../lab/workers/pool'
import { listOf, numberIn, type OptionsOf } from '../options'
import { readSubject, scoringCommand } from '../scored-design'
import { print, table, terminalControl } from '../terminal'
import { readInput } from '../user-files'

const command = scoringCommand('localise', 'use a design of this rig, and a session’s accepted takes')
  .description('predict the lateral angle at which sources are heard, with a binaural model')
  .option(
    '--azimuths <degrees>',
    'where the sources are rendered, with commas between; positive is left',
    listOf(numberIn(-360, 360)),
    [...DEFAULT_AZIMUTHS_DEG],
  )
  .option('--head <set.sofa>', 'the head that renders and hears them (default: KEMAR)')

type Options = OptionsOf<typeof command>

const angleText = (angleDeg: number | null): string =>
  angleDeg === null ? 'none' : `${Math.round(angleDeg) + 0}°`

async function run(paths: string[], options: Options): Promise<void> {
  const { scoring, labels, remark } = await readSubject(paths, options)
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
  print({ head, positions: heard.map((sources, index) => ({ ...labels[index], sources })) }, [
    ...table([
      ['Rendered at', ...options.azimuths.map((azimuthDeg) => `${azimuthDeg}°`), 'Mean error'],
      ...rows,
    ]),
    `Where noise rendered with ${head} is heard; positive is left. ${LOCALISATION_LIMITS}`,
    remark,
  ])
}

export default command.action(run)
