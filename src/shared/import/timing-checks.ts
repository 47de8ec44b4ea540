import { Refusal } from '../refusal'
import { pathNamesFor } from '../signal/paths'
import { pathNamedIn } from './path-names'
import type { ResponseSource } from './source'

// What the files' headers and names give away about timing or levels lost on the way.

const SEPARATE_STREAMS = 'Takes from separate streams have no common time base'
/** A take's plant has these names in a rig and in an export. */
const TAKE_FILE = /takes[\\/][^\\/]+[\\/]plant\.wav$|-plant(-simulated)?_\d+\.(wav|mat|csv)$/

const isWholePlant = ({ channels }: ResponseSource): boolean => channels.length >= 4

/** Refuses to join the files of one position into more than a pair, where they are known to be separate takes. */
export function requireCommonTimeBase(sources: readonly ResponseSource[], loudspeakers: number): void {
  if (loudspeakers === 2 || sources.length === 1) return
  const apart = sources.find(
    (source) =>
      source.header?.timingReference === 'none' || (isWholePlant(source) && TAKE_FILE.test(source.name)),
  )
  if (!apart) return
  throw new Refusal(
    `${apart.name} is a take of its own. ${SEPARATE_STREAMS}, so they cannot be combined. ` +
      'Measure all loudspeakers in one take, or against one timing reference.',
  )
}

export function timingWarnings(sources: readonly ResponseSource[], loudspeakers: number): string[] {
  const headers = sources.flatMap(({ header }) => header ?? [])
  const distinct = <Value>(values: (Value | undefined)[]): Value[] =>
    [...new Set(values)].filter((value) => value !== undefined)
  const references = headers.map(({ timingReference }) => timingReference)
  const offsetsDb = distinct(headers.map(({ offsetDb }) => offsetDb))
  const untimed = sources.filter(
    ({ channels }) => (channels[0].startSeconds ?? channels[0].startSample) === undefined,
  )
  const isMixed = untimed.length > 0 && untimed.length < sources.length
  const paths = pathNamesFor('plant', loudspeakers)
  const named = sources.map(({ name }) => pathNamedIn(name, paths))
  const isMisordered =
    named.length === paths.length && distinct(named).length === paths.length && named.join() !== paths.join()
  const joined = sources.find((source) => isWholePlant(source) && source.channels.length < paths.length)
  return [
    joined !== undefined &&
      `${joined.name} is a plant by itself. ${SEPARATE_STREAMS}, so filters will cancel only if these files were measured in one.`,
    (isMixed || untimed.some(({ header }) => header)) &&
      `${untimed[0].name} has no start time, so its first sample was put at time zero. The timing between the ` +
        'paths is lost unless that is true.',
    references.includes('loopback') &&
      references.includes('acoustic') &&
      'The files mix loopback and acoustic timing references, so the timing between the paths is lost.',
    offsetsDb.length > 1 &&
      `The files have different data offsets (${offsetsDb.join(', ')} dB), which were not applied. ` +
        'If the input gain changed between them, their levels do not compare.',
    isMisordered && `The files are taken in the order given, but their names suggest ${named.join(', ')}.`,
  ].filter((warning) => warning !== false)
}
