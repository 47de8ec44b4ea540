import type { Analysis } from '#shared/measurement/analyse'
import { goodFor } from '#shared/measurement/findings'
import { Refusal } from '#shared/refusal'
import { type JsonOption, print } from './io'

/** Prints the findings, the drift and the verdict, with `extra` in the JSON and `outcome` as the last lines. Refuses a failed take. */
export function reportAnalysis(
  options: JsonOption,
  { plant, driftPpm, usableSeparationDb, findings }: Analysis,
  outcome: readonly string[],
  extra: object = {},
): void {
  const verdict = usableSeparationDb === null ? 'unknown' : goodFor(usableSeparationDb)
  print(options, { driftPpm, usableSeparationDb, findings, ...extra }, [
    ...findings.map(({ severity, code, message }) => `${severity} (${code}): ${message}`),
    `Clock drift: ${driftPpm === null ? 'unknown' : `${(Math.round(10 * driftPpm) / 10).toFixed(1)} ppm`}`,
    ...(plant ? [`Usable separation: ${verdict}`, ...outcome] : []),
  ])
  const error = findings.find(({ severity }) => severity === 'error')
  if (error) throw new Refusal(`The take failed (${error.code}), so no plant was written.`)
}
