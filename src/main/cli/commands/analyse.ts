import { basename } from 'node:path'
import { Command, Option } from 'commander'
import { readCurve } from '#shared/formats/curve'
import type { Side } from '#shared/formats/headings'
import type { NamedCurve } from '../../lab/measure/microphones'
import { analyseFiles } from '../../lab/measure/recorded'
import { planInFile } from '../../lab/measure/stimulus-file'
import { addTake, placedTake } from '../../lab/takes'
import { withOpenFile } from '../../store/files'
import { channel, channelPair, numberIn, type OptionsOf, UsageError } from '../options'
import { reportAnalysis } from '../report-analysis'
import { addRigOptions, type RigOptions } from '../rig-options'
import { placeOf, selectInRig, selectPosition } from '../rig-selection'
import { DEFAULT_SWEEPS, sweepsFrom } from '../sweep-options'
import { printWarnings } from '../terminal'
import { isPipe, readFileAs, readInput, requireNotAnInput, writePathsFile } from '../user-files'

const command = new Command('analyse')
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
  .option('--sweep-file <file>', 'a sweep made elsewhere, played once on the left and then once on the right')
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
      .argParser(channelPair)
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
  .option('--position <name>', 'with --rig: the head position (default: the first)')
addRigOptions(command, 'add the take to this rig, and use its calibrations and response length')

type Options = OptionsOf<typeof command> & RigOptions

async function readCalibration(path: string | undefined, ear: Side): Promise<NamedCurve | null> {
  if (!path) return null
  const { points, warnings } = await readFileAs(path, (bytes) => readCurve(bytes, ear))
  printWarnings(warnings.map((warning) => `${path}: ${warning}`))
  return { name: basename(path), points }
}

async function run(paths: string[], options: Options): Promise<void> {
  const { stimulus, sweepFile, spacing, length, out, rig } = options
  if (!stimulus && !(sweepFile && spacing)) {
    throw new UsageError('give either --stimulus, or --sweep-file with --spacing.')
  }
  if (!out && !rig) throw new UsageError('give --out, --rig or both.')
  const { lengthSeconds } = sweepsFrom({ length })
  const calibrations = [options.calibrationLeft, options.calibrationRight]
  if (out) await requireNotAnInput(out, [...paths, stimulus, sweepFile, ...calibrations])
  const selection = rig ? await selectInRig(rig, options, 'write') : null
  const position = selection && selectPosition(selection, options.position)

  const request = {
    recordings: await Promise.all(paths.map((path) => readInput(path))),
    channels: options.reference ? [options.reference] : [...options.ears],
    loopbackChannel: options.loopback,
    played: await (stimulus && !(await isPipe(stimulus))
      ? withOpenFile(stimulus, planInFile)
      : readInput(stimulus ?? sweepFile ?? '')),
    spacingSeconds: spacing ?? null,
    lengthSeconds: length ? lengthSeconds : undefined,
    calibrations: [
      await readCalibration(calibrations[0], 'left'),
      await readCalibration(calibrations[1], 'right'),
    ],
  }
  const inRig = selection && { rig: selection.store.rig, system: selection.system }
  const take = await analyseFiles(request, inRig)
  const { plant } = take
  if (plant && out) await writePathsFile(out, plant)
  if (selection && position) {
    const status = plant ? 'accepted' : 'failed'
    await addTake(selection.store, placedTake(take, { ...placeOf(selection, position), status }))
  }
  reportAnalysis({ ...take.fields, plant }, [
    out && `Wrote the plant to ${out}`,
    position && `Added the take to position "${position.name}"`,
  ])
}

export default command.action(run)
