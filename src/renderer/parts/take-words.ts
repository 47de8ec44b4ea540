import type { Take } from '#shared/rig/records'
import { count, formatNumber, formatTime } from '../ui/format'

const ORIGIN_LABELS: Readonly<Record<Take['origin'], string>> = {
  measured: 'Measured',
  simulated: 'Simulated',
  recorded: 'Recorded elsewhere',
  imported: 'Imported',
}

export interface Verdict {
  readonly tone: 'good' | 'warning' | 'error'
  readonly headline: string
}

export function verdictOf({ status, findings }: Take): Verdict {
  if (status === 'failed') return { tone: 'error', headline: 'Retake: this one cannot be used' }
  const warnings = findings.filter(({ severity }) => severity === 'warning').length
  if (warnings > 0)
    return {
      tone: 'warning',
      headline: `${status === 'accepted' ? 'Accepted' : 'Usable'}, with ${count(warnings, 'warning')}`,
    }
  return { tone: 'good', headline: status === 'accepted' ? 'Accepted' : 'A good take: accept it' }
}

export function factsOf({
  origin,
  createdAt,
  sampleRateHz,
  stimulus,
  driftPpm,
  calibrations,
}: Take): string[] {
  return [
    `${ORIGIN_LABELS[origin]} ${formatTime(createdAt)}`,
    `${sampleRateHz / 1000} kHz`,
    ...(stimulus
      ? [`${stimulus.averages} × ${stimulus.sweepSeconds} s at ${formatNumber(stimulus.levelDb, 0, 'dBFS')}`]
      : []),
    ...(driftPpm === null ? [] : [`clock drift ${formatNumber(driftPpm, 1, 'ppm')}`]),
    ...(calibrations.length > 0 ? [`calibrated with ${[...new Set(calibrations)].join(' and ')}`] : []),
  ]
}
