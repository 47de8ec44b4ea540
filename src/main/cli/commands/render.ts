import type { Command } from 'commander'
import type { FilterSet } from '#shared/signal/paths'
import { NORMALISED_PEAK_DB, renderFile } from '../../lab/render/render'
import { interruptSignal, type JsonOption, print, progressPrinter, readPathsFile } from '../io'
import { numberIn } from '../options'
import type { RigOptions } from '../rig-options'

interface Options extends JsonOption, RigOptions {
  readonly filters?: string
  readonly design?: string
  readonly gain?: number
  readonly out: string
}

async function chosenFilters(command: Command, options: Options): Promise<FilterSet> {
  const { filters, rig, session, system, design } = options
  if (filters && !(rig ?? session ?? system ?? design)) return readPathsFile(filters, 'filters')
  if (filters || !rig)
    return command.error('error: give either --filters, or --rig with the names of what is in it')
  // The rig's schemas take longer to load than a short file takes to render.
  const [{ selectDesign, selectInRig }, { loadFilters }] = await Promise.all([
    import('../rig-options'),
    import('../../lab/designs'),
  ])
  const selection = await selectInRig(rig, options, 'read')
  return loadFilters(selection.store, selectDesign(selection.store.rig, selection, design).id)
}

export function define(command: Command): void {
  command
    .description('play a sound file through filters into a float WAV, tail included')
    .argument('<input>', 'a mono or stereo WAV or FLAC file')
    .option(
      '--filters <file>',
      'LL, LR, RL, RR; for more loudspeakers, the left input to each and then the right',
    )
    .option('--rig <folder>', 'take the filters from a design in this rig')
    .option('--session <name>', "the rig's session (default: the newest)")
    .option('--system <name>', "the rig's loudspeaker system (default: the first)")
    .option('--design <name>', "the rig's design (default: the newest)")
    .option(
      '--gain <dB>',
      `a fixed gain (default: normalise the peak to ${NORMALISED_PEAK_DB} dBFS)`,
      numberIn(-200, 200),
    )
    .requiredOption('--out <file>', 'the WAV file to write')
    .action(async (inputPath: string, options: Options) => {
      const filters = await chosenFilters(command, options)
      const { warnings, ...result } = await renderFile({
        inputPath,
        outputPath: options.out,
        filters,
        gainDb: options.gain,
        signal: interruptSignal(),
        report: progressPrinter(),
      })
      const { sampleRateHz, frames, gainDb, peakDb, addedDelaySamples } = result
      for (const warning of warnings) console.error(`warning: ${inputPath}: ${warning}`)
      if (peakDb > 0)
        console.error(
          `warning: The peak is ${peakDb.toFixed(1)} dB above full scale. The file holds it, but a player will clip.`,
        )
      const resampled = `The filters were resampled from ${filters.sampleRateHz} Hz, which added a delay of ${addedDelaySamples} samples.`
      print(options, { out: options.out, ...result }, [
        `Wrote ${options.out}: ${(frames / sampleRateHz).toFixed(1)} s at ${sampleRateHz} Hz, gain ${gainDb.toFixed(1)} dB, peak ${peakDb.toFixed(1)} dBFS.`,
        ...(filters.sampleRateHz === sampleRateHz ? [] : [resampled]),
      ])
    })
}
