import { PATH_NAMES } from '../signal/pair'
import { pathNamedIn } from './path-names'
import type { ResponseSource } from './source'

// What the files' headers and names give away about timing or levels lost on the way.

export function rewWarnings(source: ResponseSource): string[] {
  if (!('header' in source)) return []
  const { timingReference, windowed } = source.header
  return [
    timingReference === 'none' &&
      'It was measured with no timing reference, so the timing between the paths is lost. ' +
        'Measure with a loopback or an acoustic timing reference.',
    windowed && "REW's window was applied, which may have cut each path at a different time.",
  ].filter((warning) => warning !== false)
}

export function timingWarnings(sources: readonly ResponseSource[]): string[] {
  const headers = sources.flatMap((source) => ('header' in source ? [source.header] : []))
  const distinct = <Value>(values: (Value | undefined)[]): Value[] =>
    [...new Set(values)].filter((value) => value !== undefined)
  const references = distinct(headers.map(({ timingReference }) => timingReference)).filter(
    (kind) => kind !== 'none',
  )
  const offsetsDb = distinct(headers.map(({ offsetDb }) => offsetDb))
  const untimed = sources.filter(({ channels }) => channels[0].startSeconds === undefined)
  const isMixed = untimed.length > 0 && untimed.length < sources.length
  const named = sources.map(({ name }) => pathNamedIn(name))
  const isMisordered =
    named.length === 4 && distinct(named).length === 4 && named.join() !== PATH_NAMES.join()
  return [
    (isMixed || untimed.some((source) => 'header' in source)) &&
      `${untimed[0].name} has no start time, so its first sample was put at time zero. The timing between the ` +
        'paths is lost unless that is true.',
    references.length > 1 &&
      'The files mix loopback and acoustic timing references, so the timing between the paths is lost.',
    offsetsDb.length > 1 &&
      `The files have different data offsets (${offsetsDb.join(', ')} dB), which were not applied. ` +
        'If the input gain changed between them, their levels do not compare.',
    isMisordered && `The files are taken in the order given, but their names suggest ${named.join(', ')}.`,
  ].filter((warning) => warning !== false)
}
