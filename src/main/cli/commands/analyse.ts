import { basename } from 'node:path'
import { type Command, Option } from 'commander'
import { readCurve } from '#shared/formats/curve'
import type { Side } from '#shared/formats/headings'
import type { NamedCurve } from '../../lab/measure/microphones'
import { analyseFiles } from '../../lab/measure/recorded'
import { planInFile } from '../../lab/measure/stimulus-file'
import { addTake } from '../../lab/takes'
import { withOpenFile } from '../../store/files'
import { type JsonOption, readFileAs, writePathsFile } from '../io'
import { asUsage, channel, numberIn, pairOf } from '../options'
import { requireNotAnInput } from '../own-input'
import { reportAnalysis } from '../report-analysis'
import { isPipe, readInput } from '../read-input'
import { addRigOptions, type RigOptions } from '../rig-options'
import { selectInRig, selectPosition } from '../rig-selection'
import { DEFAULT_SWEEPS, sweepsFrom } from '../sweep-options'
import { printWarnings } from '../warnings'

interface Options extends JsonOption, RigOptions {
  readonly stimulus?: string
  readonly sweepFile?: string
  readonly spacing?: number
  readonly length?: string
  readonly ears: [number, number]
  readonly reference?: number
  readonly loopback?: number
  readonly calibrationLeft?: string
  readonly calibrationRight?: string
  readonly position?: string
  readonly out?: string
}

async function readCalibration(path: string | undefined, ear: Side): Promise<NamedCurve | null> {
  if (!path) return null
  const { points, warnings } = await readFileAs(path, (bytes) => readCurve(bytes, ear))
  printWarnings(warnings.map((warning) => `${path}: ${warning}`))
  return { name: basename(path), points }
}

async function run(paths: string[], options: Options, command: Command): Promise<void> {
  const { stimulus, sweepFile, spacing, length, out, rig } = options
  if (!stimulus && !(sweepFile && spacing)) {
    command.error('error: give either --stimulus, or --sweep-file with --spacing.')
  }
  if (!out && !rig) command.error('error: give --out, --rig or both.')
  const { lengthSeconds } = asUsage(command, () => sweepsFrom({ length }))
  const calibrations = [options.calibrationLeft, options.calibrationRight]
  if (out) await requireNotAnInput(out, [...paths, stimulus, sweepFile, ...calibrations])
  const place = rig ? await selectInRig(rig, options, 'write') : null
  const position = place && selectPosition(place, options.position)

  const request = {
    recordings: await Promise.all(paths.map((path) => readInput(path))),
    channels: options.reference ? [options.reference] : options.ears,
    loopbackChannel: options.loopback,
    played: await (stimulus && !isPipe(stimulus)
      ? withOpenFile(stimulus, planInFile)
      : readInput(stimulus ?? sweepFile ?? '')),
    spacingSeconds: spacing ?? null,
    lengthSeconds: length ? lengthSeconds : undefined,
    calibrations: [
      await readCalibration(calibrations[0], 'left'),
      await readCalibration(calibrations[1], 'right'),
    ],
  }
  const { analysis, takeAt } = await analyseFiles(
    request,
    place && { rig: place.store.rig, systemId: place.system.id },
  )
  if (analysis.plant && out) await writePathsFile(out, analysis.plant)
  if (place && position) {
    const take = takeAt({ sessionId: place.session.id, systemId: place.system.id, positionId: position.id })
    const status = analysis.plant ? 'accepted' : 'failed'
    await addTake(place.store, { ...take, fields: { ...take.fields, status } })
  }
  reportAnalysis(options, analysis, [
    ...(out ? [`Wrote the plant to ${out}`] : []),
    ...(position ? [`Added the take to position "${position.name}"`] : []),
  ])
}

export function define(command: Command): void {
  command
    .description('turn a recording of the sweeps into a plant')
    .argument(
      '<recordings...>',
      'a WAV, AIFF, CAF, FLAC or MP3 file at any rate, or one for each channel; it may start early',
    )
    .addOption(
      new Option('--stimulus <file>', 'the file from "transaural stimulus" that was played').conflicts([
        'sweepFile',
        'spacing',
      ]),
    )
    .option(
      '--sweep-file <file>',
      'a sweep made elsewhere, played once on the left and then once on the right',
    )
    .option(
      '--spacing <seconds>',
      "with --sweep-file: from the left sweep's start to the right one's",
      numberIn(0.01, 600),
    )
    .option(
      '--length <seconds>',
      `how much of each response to keep (default: the rig's, or ${DEFAULT_SWEEPS.lengthSeconds})`,
    )
    .addOption(
      new Option('--ears <left,right>', "the ears' channels, counting on through the files")
        .argParser(pairOf(channel))
        .default([1, 2], '1,2'),
    )
    .option(
      '--reference <channel>',
      "instead of ears: one microphone at the head's centre, with the head away",
      channel,
    )
    .addOption(
      new Option('--loopback <channel>', 'a channel that was wired to the outputs')
        .argParser(channel)
        .conflicts('sweepFile'),
    )
    .option(
      '--calibration-left <file>',
      "the left ear's or the reference microphone's own response, to take out",
    )
    .option('--calibration-right <file>', 'the same for the right ear')
    .option(
      '--out <file>',
      'the plant to write: a WAV file of LL, LR, RL and RR, and two more channels for each further loudspeaker',
    )
  addRigOptions(command, 'add the take to this rig, and use its calibrations and response length')
    .option('--position <name>', "the rig's head position (default: the first)")
    .action(run)
}
