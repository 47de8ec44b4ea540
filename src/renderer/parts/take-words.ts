import { counted } from '#shared/counted'
import { goodFor } from '#shared/measurement/findings'
import type { Take } from '#shared/rig/records'
import { formatNumber, formatTime } from '../ui/format'

const ORIGIN_LABELS: Readonly<Record<Take['origin'], string>> = {
  measured: 'Measured',
  simulated: 'Simulated',
  recorded: 'Recorded elsewhere',
  imported: 'Imported',
}

export interface TakeRating {
  readonly tone: 'good' | 'warning' | 'error'
  readonly headline: string
}

/** Below this usable separation a take limits what good filters could reach, even if no cause was found. */
const CLEAN_DB = 30

export function ratingOf({ status, findings, usableSeparationDb }: Take): TakeRating {
  if (status === 'failed') return { tone: 'error', headline: 'Retake: this one cannot be used' }
  const warnings = findings.filter(({ severity }) => severity === 'warning').length
  const worth = usableSeparationDb === null ? '' : `, ${goodFor(usableSeparationDb)}`
  const praise = (usableSeparationDb ?? CLEAN_DB) < CLEAN_DB ? 'A usable take' : 'A clean take'
  if (warnings === 0)
    return { tone: 'good', headline: `${status === 'accepted' ? 'Accepted' : praise}${worth}` }
  const state = status === 'accepted' ? 'Accepted' : 'Usable'
  return { tone: 'warning', headline: `${state}${worth}, with ${counted(warnings, 'warning')}` }
}

export function factsOf(take: Take): string[] {
  const { stimulus, driftPpm, calibrations, status, usableSeparationDb } = take
  return [
    `${ORIGIN_LABELS[take.origin]} ${formatTime(take.createdAt)}`,
    `${take.sampleRateHz / 1000} kHz`,
    ...(stimulus
      ? [`${stimulus.averages} × ${stimulus.sweepSeconds} s at ${formatNumber(stimulus.levelDb, 0, 'dBFS')}`]
      : []),
    ...(usableSeparationDb === null || status === 'failed' ? [] : [goodFor(usableSeparationDb)]),
    ...(driftPpm === null ? [] : [`clock drift ${formatNumber(driftPpm, 1, 'ppm')}`]),
    ...(calibrations.length > 0 ? [`calibrated with ${[...new Set(calibrations)].join(' and ')}`] : []),
  ]
}
