import { z } from 'zod'
import { SESSION_FORMAT_NAMES } from '#shared/export/export-session'
import { commonSettings } from '#shared/export/target'
import { TARGET_NAMES, type TargetName, TARGETS, targetsFor } from '#shared/export/targets'
import { serviceSettings } from '#shared/playback/settings'
import { Refusal } from '#shared/refusal'
import { parseSettings, type SettingValues } from '#shared/settings'
import type { PathKind } from '#shared/signal/paths'
import type { Band } from '#shared/signal/spectrum'
import type { JsonOption } from './io'
import type { RigOptions } from './rig-options'
import { settingsHelp } from './setting-options'

export interface ExportOptions extends JsonOption, RigOptions {
  readonly format: TargetName | 'report' | 'zip' | 'systemd'
  readonly out: string
  readonly rate?: string
  readonly set?: Record<string, string>
  readonly as?: PathKind
  readonly plant?: string
  readonly band?: Band
  readonly outputs?: number[]
  readonly device?: string
  readonly design?: string
  readonly position?: string
  readonly allPositions?: boolean
}

/** What can be exported: its name in a message, its formats, and the options that bear on it. */
const JOBS = {
  filters: {
    what: 'a file of filters',
    formats: TARGET_NAMES,
    takes: ['as', 'rate', 'set', 'plant', 'band', 'outputs', 'device'],
  },
  plant: { what: 'a plant', formats: targetsFor('plant'), takes: ['as', 'rate', 'set'] },
  design: {
    what: "a rig's design",
    formats: TARGET_NAMES,
    takes: ['rig', 'session', 'system', 'design', 'rate', 'set', 'outputs', 'device'],
  },
  position: {
    what: "a position's plant",
    formats: targetsFor('plant'),
    takes: ['rig', 'session', 'system', 'position', 'rate', 'set'],
  },
  session: {
    what: 'all positions',
    formats: SESSION_FORMAT_NAMES,
    takes: ['rig', 'session', 'system', 'allPositions'],
  },
  report: { what: 'the report', formats: ['report'], takes: ['rig', 'session', 'system', 'design'] },
  systemd: { what: 'a service', formats: ['systemd'], takes: ['rig', 'session', 'system', 'design', 'set'] },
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

export function targetOf({ format, set, rate }: ExportOptions): {
  format: TargetName
  settings: SettingValues
} {
  return { format: format as TargetName, settings: { ...set, ...(rate !== undefined && { rate }) } }
}

export function formatsHelp(): string[] {
  const common: Readonly<Record<string, unknown>> = commonSettings
  const own = TARGET_NAMES.flatMap((name) => {
    const fields = Object.entries(TARGETS[name].settings.shape).filter(
      ([key, field]) => common[key] !== field,
    )
    return fields.length > 0 ? [`  ${name}`, ...settingsHelp(z.object(Object.fromEntries(fields)))] : []
  })
  return [
    '  every format',
    ...settingsHelp(z.object(commonSettings)),
    ...own,
    '  systemd',
    ...settingsHelp(serviceSettings),
  ]
}
