import { type Command, Option } from 'commander'
import {
  FILE_LEAD_IN_SECONDS,
  FILE_LENGTH_SECONDS,
  layoutOf,
  planStimulusFile,
} from '#shared/measurement/stimulus'
import { levelSettings } from '#shared/rig/setup'
import { parseSettings } from '#shared/settings'
import { MOST_LOUDSPEAKERS } from '#shared/signal/paths'
import { FILE_LEVEL_DB, stimulusFile } from '../../lab/measure/recorded'
import { writeAtomically } from '../../store/files'
import { type JsonOption, print } from '../io'
import { asUsage, sampleRate, wholeNumberIn } from '../options'
import { addSweepOptions, quickOption, type SweepOptions, sweepsFrom } from '../sweep-options'

const ENCODINGS = { 16: 'pcm16', 24: 'pcm24', 32: 'float32' } as const

interface Options extends JsonOption, SweepOptions {
  readonly rate: number
  readonly loudspeakers: number
  readonly bits: keyof typeof ENCODINGS
  readonly out: string
}

export function define(command: Command): void {
  addSweepOptions(command)
    .description('write the sweeps to a file, to be played and recorded on other equipment')
    .addOption(quickOption())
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
        .choices(Object.keys(ENCODINGS))
        .default('32'),
    )
    .requiredOption('--out <file>', 'the WAV file to write')
    .action(async (options: Options) => {
      const { level, out } = options
      const settings = asUsage(command, () => {
        const given = {
          ...sweepsFrom(options, options.loudspeakers),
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
