import { Command } from 'commander'
import { NORMALISED_PEAK_DB, renderFile } from '../../lab/render/render'
import { numberIn, type OptionsOf } from '../options'
import { addPlayableOptions, chosenPlayable, type PlayableOptions } from '../playable-options'
import { print, printWarnings, terminalControl } from '../terminal'

const command = new Command('render')
  .description('play a sound file through filters or a bank into a float WAV, tail included')
  .argument('<input>', 'a mono or stereo WAV, AIFF, CAF, FLAC or MP3 file')
  .option(
    '--gain <dB>',
    `a fixed gain (default: normalise the peak to ${NORMALISED_PEAK_DB} dBFS)`,
    numberIn(-200, 200),
  )
  .requiredOption('--out <file>', 'the WAV file to write, with a channel for each loudspeaker')
addPlayableOptions(command, 'take the filters from a design in this rig')

type Options = OptionsOf<typeof command> & PlayableOptions

async function run(inputPath: string, options: Options): Promise<void> {
  const { design, track } = await chosenPlayable(options)
  const { warnings, ...result } = await renderFile(
    { inputPath, outputPath: options.out, design, track, gainDb: options.gain },
    terminalControl(),
  )
  const { sampleRateHz, frames, channelCount, gainDb, peakDb, addedDelaySamples } = result
  printWarnings(warnings)
  const designRateHz = design.filters.sampleRateHz
  const resampled = `The filters were resampled from ${designRateHz} Hz, which added a delay of ${addedDelaySamples} samples.`
  print({ out: options.out, ...result }, [
    `Wrote ${options.out}: ${channelCount} channels, ${(frames / sampleRateHz).toFixed(1)} s at ${sampleRateHz} Hz, gain ${gainDb.toFixed(1)} dB, peak ${peakDb.toFixed(1)} dBFS.`,
    designRateHz !== sampleRateHz && resampled,
  ])
}

export default command.action(run)
