import { Command, Option } from 'commander'
import { writeWav } from '#shared/formats/wav'
import {
  FILE_LEAD_IN_SECONDS,
  FILE_LENGTH_SECONDS,
  layoutOf,
  planStimulusFile,
  renderStimulus,
} from '#shared/measurement/stimulus'
import { levelSettings } from '#shared/rig/setup'
import { parseSettings } from '#shared/settings'
import { MOST_LOUDSPEAKERS } from '#shared/signal/paths'
import { writeAtomically } from '../../store/files'
import { asUsage, type OptionsOf, sampleRate, wholeNumberIn } from '../options'
import { addSweepOptions, type SweepOptions, sweepsFrom } from '../sweep-options'
import { print } from '../terminal'

const ENCODINGS = { 16: 'pcm16', 24: 'pcm24', 32: 'float32' } as const
/** The player's volume control sets the loudness, and a file's level should leave room for its equaliser. */
const FILE_LEVEL_DB = -12

const command = new Command('stimulus')
  .description('write the sweeps to a file, to be played and recorded on other equipment')
  .option('--rate <hz>', 'the sample rate', sampleRate, 48000)
  .option(
    '--loudspeakers <n>',
    'how many to sweep in turn; the file has a channel for each',
    wholeNumberIn(2, MOST_LOUDSPEAKERS),
    2,
  )
  .option(
    '--lead-in <seconds>',
    `soft noise that wakes head units and amplifiers first; 0 for none (default: ${FILE_LEAD_IN_SECONDS})`,
  )
  .option('--length <seconds>', 'the longest response to leave room for', `${FILE_LENGTH_SECONDS}`)
  .option('--level <dbfs>', "the sweeps' peak level", `${FILE_LEVEL_DB}`)
  .addOption(
    new Option('--bits <n>', 'bits per sample; 32 is float, and most head units need 16')
      .choices(['16', '24', '32'])
      .default('32'),
  )
  .requiredOption('--out <file>', 'the WAV file to write')
addSweepOptions(command)

type Options = OptionsOf<typeof command> & SweepOptions

async function run(options: Options): Promise<void> {
  const { level, out, loudspeakers, rate: sampleRateHz } = options
  const sweeps = sweepsFrom(options, loudspeakers)
  const { levelDb } = asUsage(() => parseSettings(levelSettings, { levelDb: level }))
  // Settings that add up to too long a take are wrong usage as well.
  const plan = asUsage(() => planStimulusFile({ ...sweeps, levelDb, sampleRateHz, loudspeakers }))
  await writeAtomically(out, writeWav(renderStimulus(plan), ENCODINGS[options.bits]))
  const { frames } = layoutOf(plan)
  const seconds = frames / plan.sampleRateHz
  print({ ...plan, frames, seconds }, [
    `Wrote ${seconds.toFixed(1)} s of sweeps at ${plan.levelDb} dBFS to ${out}`,
    'Start the recorder, play the file once at a low volume, and give both files to "transaural analyse".',
  ])
}

export default command.action(run)
