import type { Analysis } from '#shared/measurement/analyse'
import { goodFor } from '#shared/measurement/findings'
import { Refusal } from '#shared/refusal'
import { findingLine } from './figures'
import { type Line, print } from './terminal'

/** Prints the findings, the drift and the verdict, with `extra` in the JSON and `outcome` as the last lines. Refuses a failed take. */
export function reportAnalysis(
  { plant, driftPpm = null, usableSeparationDb = null, findings = [] }: Partial<Analysis>,
  outcome: readonly Line[],
  extra: object = {},
): void {
  const verdict = usableSeparationDb === null ? 'unknown' : goodFor(usableSeparationDb)
  print({ driftPpm, usableSeparationDb, findings, ...extra }, [
    ...findings.map(findingLine),
    `Clock drift: ${driftPpm === null ? 'unknown' : `${(Math.round(10 * driftPpm) / 10).toFixed(1)} ppm`}`,
    ...(plant ? [`Usable separation: ${verdict}`, ...outcome] : []),
  ])
  const error = findings.find(({ severity }) => severity === 'error')
  if (error) throw new Refusal(`The take failed (${error.code}), so no plant was written.`)
}
