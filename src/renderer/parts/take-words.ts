import { goodFor } from '#shared/measurement/findings'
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

export function verdictOf({ status, findings, usableSeparationDb }: Take): Verdict {
  if (status === 'failed') return { tone: 'error', headline: 'Retake: this one cannot be used' }
  const warnings = findings.filter(({ severity }) => severity === 'warning').length
  const worth = usableSeparationDb === null ? '' : `, ${goodFor(usableSeparationDb)}`
  if (warnings === 0)
    return { tone: 'good', headline: `${status === 'accepted' ? 'Accepted' : 'A clean take'}${worth}` }
  const state = status === 'accepted' ? 'Accepted' : 'Usable'
  return { tone: 'warning', headline: `${state}${worth}, with ${count(warnings, 'warning')}` }
}

export function factsOf({
  origin,
  createdAt,
  sampleRateHz,
  stimulus,
  driftPpm,
  calibrations,
  status,
  usableSeparationDb,
}: Take): string[] {
  return [
    `${ORIGIN_LABELS[origin]} ${formatTime(createdAt)}`,
    `${sampleRateHz / 1000} kHz`,
    ...(stimulus
      ? [`${stimulus.averages} × ${stimulus.sweepSeconds} s at ${formatNumber(stimulus.levelDb, 0, 'dBFS')}`]
      : []),
    ...(usableSeparationDb === null || status === 'failed' ? [] : [goodFor(usableSeparationDb)]),
    ...(driftPpm === null ? [] : [`clock drift ${formatNumber(driftPpm, 1, 'ppm')}`]),
    ...(calibrations.length > 0 ? [`calibrated with ${[...new Set(calibrations)].join(' and ')}`] : []),
  ]
}
