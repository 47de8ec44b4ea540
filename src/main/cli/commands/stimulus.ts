import { type Command, Option } from 'commander'
import {
  FILE_LEAD_IN_SECONDS,
  FILE_LENGTH_SECONDS,
  layoutOf,
  planStimulusFile,
  sweepSettings,
} from '#shared/measurement/stimulus'
import { levelSettings } from '#shared/rig/setup'
import { parseSettings } from '#shared/settings'
import { MOST_LOUDSPEAKERS } from '#shared/signal/paths'
import { FILE_LEVEL_DB, stimulusFile } from '../../lab/measure/recorded'
import { writeAtomically } from '../../store/files'
import { type JsonOption, print } from '../io'
import { asUsage, numberIn } from '../options'

const ENCODINGS = { 16: 'pcm16', 24: 'pcm24', 32: 'float32' } as const
const DEFAULTS = sweepSettings.parse({})

interface Options extends JsonOption {
  readonly rate: number
  readonly loudspeakers: number
  readonly leadIn?: string
  readonly sweep?: string
  readonly averages?: string
  readonly length: string
  readonly level: string
  readonly bits: keyof typeof ENCODINGS
  readonly out: string
}

export function define(command: Command): void {
  command
    .description('write the sweeps to a file, to be played and recorded on other equipment')
    .option('--rate <hz>', 'the sample rate', numberIn(8000, 192000, { integer: true }), 48000)
    .option(
      '--loudspeakers <n>',
      'how many to sweep in turn; the file has a channel for each',
      numberIn(2, MOST_LOUDSPEAKERS, { integer: true }),
      2,
    )
    .option(
      '--lead-in <seconds>',
      `soft noise that wakes head units and amplifiers first; 0 for none (default: ${FILE_LEAD_IN_SECONDS})`,
    )
    .option('--sweep <seconds>', `the duration of each sweep (default: ${DEFAULTS.sweepSeconds})`)
    .option('--averages <n>', `sweeps per loudspeaker (default: ${DEFAULTS.averages})`)
    .option('--length <seconds>', 'the longest response to leave room for', `${FILE_LENGTH_SECONDS}`)
    .option('--level <dbfs>', "the sweeps' peak level", `${FILE_LEVEL_DB}`)
    .addOption(
      new Option('--bits <n>', 'bits per sample; 32 is float, and most head units need 16')
        .choices(Object.keys(ENCODINGS))
        .default('32'),
    )
    .requiredOption('--out <file>', 'the WAV file to write')
    .action(async (options: Options) => {
      const { sweep, averages, length, level, out } = options
      const settings = asUsage(command, () => {
        const given = {
          ...parseSettings(sweepSettings, {
            sweepSeconds: sweep,
            averages,
            lengthSeconds: length,
            leadInSeconds: options.leadIn,
          }),
          levelDb: parseSettings(levelSettings.pick({ levelDb: true }), { levelDb: level }).levelDb,
          sampleRateHz: options.rate,
          loudspeakers: options.loudspeakers,
        }
        // Settings that add up to too long a take are wrong usage as well.
        return planStimulusFile(given)
      })
      const { plan, bytes } = await stimulusFile({ ...settings, encoding: ENCODINGS[options.bits] }, null)
      await writeAtomically(out, bytes)
      const { frames } = layoutOf(plan)
      const seconds = frames / plan.sampleRateHz
      print(options, { ...plan, frames, seconds }, [
        `Wrote ${seconds.toFixed(1)} s of sweeps at ${plan.levelDb} dBFS to ${out}`,
        'Start the recorder, play the file once at a low volume, and give both files to "transaural analyse".',
      ])
    })
}
