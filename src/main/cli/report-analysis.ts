import type { Analysis } from '#shared/measurement/analyse'
import { Refusal } from '#shared/refusal'
import { type JsonOption, print } from './io'

/** Prints the drift and the findings, with `extra` in the JSON and `outcome` as the last lines. Refuses a failed take. */
export function reportAnalysis(
  options: JsonOption,
  {
    plant,
    driftPpm,
    findings,
    usableSeparationDb = null,
  }: Omit<Analysis, 'usableSeparationDb'> & Partial<Analysis>,
  outcome: readonly string[],
  extra: object = {},
): void {
  print(options, { driftPpm, usableSeparationDb, findings, ...extra }, [
    ...findings.map(({ severity, code, message }) => `${severity} (${code}): ${message}`),
    `Clock drift: ${driftPpm === null ? 'unknown' : `${(Math.round(10 * driftPpm) / 10).toFixed(1)} ppm`}`,
    ...(plant ? outcome : []),
  ])
  const error = findings.find(({ severity }) => severity === 'error')
  if (error) throw new Refusal(`The take failed (${error.code}), so no plant was written.`)
}
