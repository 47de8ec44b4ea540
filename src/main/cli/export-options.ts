import { Command, Option } from 'commander'
import { z } from 'zod'
import { SESSION_FORMAT_NAMES } from '#shared/export/export-session'
import { commonSettings } from '#shared/export/target'
import { TARGET_NAMES, type TargetName, TARGETS, targetsFor } from '#shared/export/targets'
import { serviceSettings } from '#shared/playback/settings'
import { Refusal } from '#shared/refusal'
import { parseSettings, type SettingValues } from '#shared/settings'
import { addBandOption } from './band-option'
import { channel, listOf, type OptionsOf } from './options'
import { addRigOptions, type RigOptions } from './rig-options'
import { addSetOption, type SettingOptions, settingsHelp } from './setting-options'

export const exportCommand = new Command('export')
  .description('write filters, plants, a report or a whole rig for other programs')
  .argument('[file]', 'a WAV with two channels for each loudspeaker, source first: for a pair LL, LR, RL, RR')
  .addOption(
    new Option('--format <name>', 'what to write')
      .choices([...TARGET_NAMES, 'report', 'zip', 'systemd'])
      .default('wav'),
  )
  .requiredOption('--out <folder>', 'where to write; it is made if need be')
  .option('--rate <hz>', 'resample to this rate')
  .option(
    '--outputs <list>',
    "each loudspeaker's output, as in 3,4 (default: the rig's, or 1,2 and so on)",
    listOf(channel),
  )
  .option('--device <name>', "the output that PipeWire keeps to (default: the rig's, or the default one)")
  .addOption(
    new Option('--as <kind>', 'what the file holds (default: filters)').choices(['filters', 'plant']),
  )
  .option('--plant <file>', 'state the separation as exported on this plant, and cut long filters to suit it')
  .option('--design <name>', "the rig's design (default: the newest; in a report, all)")
  .option('--position <name>', "export this position's plant instead of a design")
  .option('--all-positions', `export the plants of all positions, as ${SESSION_FORMAT_NAMES.join(', ')}`)
addBandOption(exportCommand, 'with --plant: the band of the separation, in Hz')
addRigOptions(exportCommand, 'export from this rig instead of a file')
addSetOption(exportCommand, formatsHelp)

export type ExportOptions = OptionsOf<typeof exportCommand> &
  RigOptions &
  Pick<SettingOptions, 'set' | 'band'>

const PLANT_FORMATS = targetsFor('plant')
const IN_RIG = ['rig', 'session', 'system']
const OF_PATHS = ['rate', 'set']
const OF_FILTERS = [...OF_PATHS, 'outputs', 'device']

/** What can be exported: its name in a message, its formats, and the options that bear on it. */
const JOBS = {
  filters: {
    what: 'a file of filters',
    formats: TARGET_NAMES,
    takes: ['as', 'plant', 'band', ...OF_FILTERS],
  },
  plant: { what: 'a plant', formats: PLANT_FORMATS, takes: ['as', ...OF_PATHS] },
  design: { what: "a rig's design", formats: TARGET_NAMES, takes: [...IN_RIG, 'design', ...OF_FILTERS] },
  position: {
    what: "a position's plant",
    formats: PLANT_FORMATS,
    takes: [...IN_RIG, 'position', ...OF_PATHS],
  },
  session: { what: 'all positions', formats: SESSION_FORMAT_NAMES, takes: [...IN_RIG, 'allPositions'] },
  report: { what: 'the report', formats: ['report'], takes: [...IN_RIG, 'design'] },
  systemd: { what: 'a service', formats: ['systemd'], takes: [...IN_RIG, 'design', 'set'] },
  zip: { what: 'a rig as a zip', formats: ['zip'], takes: ['rig'] },
}

/** What the options ask for. Any that contradict it, or have no bearing on it, are refused. */
export function checkedJob(file: string | undefined, options: ExportOptions): keyof typeof JOBS {
  const { format, rig, as = 'filters', allPositions, position } = options
  if (!file === !rig) throw new Refusal('Name either a file or a --rig to export from.')
  const ofRig = allPositions ? 'session' : position ? 'position' : 'design'
  const job = file ? as : format === 'report' || format === 'zip' || format === 'systemd' ? format : ofRig
  const { what, formats, takes } = JOBS[job]
  if (!formats.some((name) => name === format)) {
    const hint = format in TARGETS ? '' : ` The format ${format} needs --rig.`
    throw new Refusal(`The format for ${what} must be one of ${formats.join(', ')}; found ${format}.${hint}`)
  }
  const stray = Object.keys(options).find((key) => !['format', 'out', 'json', ...takes].includes(key))
  if (stray) throw new Refusal(`--${stray.replace('P', '-p')} has no bearing on exporting ${what}.`)
  if (options.device !== undefined && format !== 'pipewire')
    throw new Refusal('--device needs --format pipewire.')
  if (options.band && !options.plant) throw new Refusal('--band needs --plant.')
  if (job === 'systemd') parseSettings(serviceSettings, options.set ?? {})
  else if (takes.includes('set'))
    parseSettings(TARGETS[format as TargetName].settings, targetOf(options).settings)
  return job
}

export function targetOf(options: ExportOptions): { format: TargetName; settings: SettingValues } {
  const { format, set, rate } = options
  return { format: format as TargetName, settings: { ...set, ...(rate !== undefined && { rate }) } }
}

function formatsHelp(): string[] {
  const common: Readonly<Record<string, unknown>> = commonSettings.shape
  const own = TARGET_NAMES.flatMap((name) => {
    const fields = Object.entries(TARGETS[name].settings.shape).filter(
      ([key, field]) => common[key] !== field,
    )
    return fields.length > 0 ? [`  ${name}`, ...settingsHelp(z.object(Object.fromEntries(fields)))] : []
  })
  return [
    '  every format',
    ...settingsHelp(commonSettings),
    ...own,
    '  systemd',
    ...settingsHelp(serviceSettings),
  ]
}
