import { isFrequency, isSampleNumber, isTime, secondsPerUnit } from '../formats/headings'
import { countOf, type MatVariable } from '../formats/mat/variable'
import type { Channel } from '../formats/sample-table'
import { evenStep, requireEvenSteps, type TimeAxis, timeAxisOf } from '../formats/time-axis'
import { LIMITS, requireSampleRate } from '../limits'
import { Refusal } from '../refusal'
import type { Channels, Grid } from './channels'
import { inEarOrder, inPathOrder } from './path-names'

interface MatArray extends MatVariable {
  readonly channels: readonly Channel[]
  /** Its first column, where that holds times or sample numbers. */
  readonly axis?: Channel
}

const RATE_NAME = /(^|\.)(fs|sr|rate|srate|sampl(e|ing)_?(rate|freq(uency)?)(_?hz)?)$/i
const RESPONSE_NAME = /(^|\.)(h|[a-z]{0,2}irs?|imp(ulse)?_?resp[a-z]*)$/i
/** As in h_ll for a pair, and h_3l for more loudspeakers. */
export const PATH_VARIABLE = /(^|\.)h_([lr]{2}|\d+[lr])$/
/** Places, gains and the like have fewer values than this. */
const METADATA_VALUES = 32

/** The longest axis is time. The others count the channels, first axis fastest. */
export function channelsOf({ name, shape, values }: MatVariable): Channel[] {
  const frames = Math.max(...shape)
  const count = (values?.length ?? 0) / frames
  if (!values || frames < 2 || !(count <= LIMITS.channels)) return []
  const axis = shape.indexOf(frames)
  const step = countOf(shape.slice(0, axis))
  return Array.from({ length: count }, (_, index) => {
    const start = (index % step) + Math.floor(index / step) * step * frames
    const stretch = values.subarray(start, start + frames)
    const samples = step === 1 ? stretch : stretch.map((_, n) => values[start + n * step])
    return { name: count > 1 ? `${name}:${index + 1}` : name, samples }
  })
}

const framesOf = ({ shape }: MatVariable): number => Math.max(...shape)
const fieldOf = (name: string): string => name.replace(/.*\./, '').toLowerCase()
const labelOf = ({ name, shape }: MatVariable): string => `${name} (${shape.join(' × ')})`
const rises = ({ samples }: Channel): boolean => evenStep(samples) !== undefined

/** A vector is an axis by its name, and a matrix's first column by being the only one that rises evenly. */
function arrayOf(variable: MatVariable): MatArray {
  const [first, ...rest] = channelsOf(variable)
  if (!first) return { ...variable, channels: [] }
  const isCandidate =
    rest.length > 0
      ? framesOf(variable) > METADATA_VALUES / 4
      : [isTime, isFrequency, isSampleNumber].some((test) => test(fieldOf(variable.name)))
  return isCandidate && rises(first) && !rest.some(rises)
    ? { ...variable, axis: first, channels: rest }
    : { ...variable, channels: [first, ...rest] }
}

/** The arrays that hold the responses, and whether their names say so. */
function chooseArrays(arrays: readonly MatArray[]): { chosen?: readonly MatArray[]; isNamed: boolean } {
  const vectors = arrays.filter(({ channels }) => channels.length === 1)
  // The thesis saves h_ll beside its spectrum H_LL and its recording audio_ll.
  const named = [PATH_VARIABLE, /(^|\.)(h|ir|c)?_?([lr]{2}|\d+[lr]|[lr]\d+)$/i]
    .map((pattern) => inPathOrder(vectors.filter(({ name }) => pattern.test(name))))
    .find(Boolean)
  if (named || vectors.some(({ name }) => PATH_VARIABLE.test(name.toLowerCase())))
    return { chosen: named, isNamed: true }
  const long = arrays.filter((array) => framesOf(array) >= Math.min(METADATA_VALUES, framesOf(arrays[0]) / 2))
  const ears = long.every((array) => vectors.includes(array)) ? inEarOrder(long) : undefined
  const only = [
    long,
    long.filter(({ channels }) => channels.length === 4),
    long.filter(({ name }) => RESPONSE_NAME.test(name)),
  ].find((found) => found.length === 1)
  return { chosen: ears ?? only, isNamed: !!ears }
}

/** Where both axes have two entries, the ears lie next to time, as they do in SOFA and in MATLAB's view of SOFA. */
function gridOf(array: MatArray): Grid | undefined {
  const sizes = array.shape.filter((size) => size > 1)
  const timeAxis = sizes.indexOf(framesOf(array))
  const [first, second, third] = sizes.toSpliced(timeAxis, 1)
  if (!second || third || (first !== 2 && second !== 2)) return undefined
  const earsFirst = first === second ? timeAxis < 2 : first === 2
  return { label: labelOf(array), firstAxis: earsFirst ? 'ear' : 'loudspeaker' }
}

/** The times that belong to an array: its own first column, or a vector of its length that is named as time. */
function timesOf(array: MatArray, all: readonly MatArray[]): (TimeAxis & { name: string }) | undefined {
  const isTimes = (other: MatArray): boolean =>
    isTime(fieldOf(other.name)) && framesOf(other) === framesOf(array)
  const axis = array.axis ?? all.find(isTimes)?.axis
  if (!axis) return undefined
  requireEvenSteps(axis.samples, (index) => `${axis.name}, value ${index + 1}`)
  if (axis.samples.every(Number.isInteger)) return undefined
  return { name: axis.name, ...timeAxisOf(axis.samples, secondsPerUnit(fieldOf(axis.name))) }
}

function rateOf(variables: readonly MatVariable[]): number | undefined {
  const rates = variables.filter(({ name, values }) => RATE_NAME.test(name) && values?.length === 1)
  const rate =
    rates.find(({ name }) => name === 'fs') ??
    (new Set(rates.map(({ values }) => values?.[0])).size === 1 ? rates[0] : undefined)
  return rate?.values && requireSampleRate(rate.values[0])
}

/**
 * The responses among a MAT file's variables: vectors named after the paths or the ears, or else the one array that
 * can be meant. Failing both, every array is offered, the longest first, and the user chooses.
 */
export function matChannels(variables: readonly MatVariable[]): Channels {
  const all = variables.map(arrayOf).sort((a, b) => framesOf(b) - framesOf(a))
  const arrays = all.filter(({ channels }) => channels.length > 0)
  const { chosen, isNamed } = chooseArrays(arrays)
  const times = chosen && timesOf(chosen[0], all)
  const statedHz = rateOf(variables)
  if (times && statedHz && times.sampleRateHz !== Math.round(statedHz)) {
    throw new Refusal(
      `The file gives ${statedHz} Hz, but the times in ${times.name} give ${times.sampleRateHz} Hz.`,
    )
  }
  const channelsIn = (some: readonly MatArray[]): Channel[] =>
    some
      .flatMap(({ channels }) => channels)
      .slice(0, LIMITS.channels)
      .map((channel) => ({ ...channel, startSeconds: times?.startSeconds }))
  const assumed = isNamed ? undefined : chosen?.[0]
  const grid = assumed && gridOf(assumed)
  const count = assumed?.channels.length ?? 0
  return {
    sampleRateHz: statedHz ?? times?.sampleRateHz,
    channels: channelsIn(chosen ?? arrays),
    others: chosen && channelsIn(arrays.filter((array) => !chosen.includes(array))),
    needsChoice: !chosen,
    grid,
    warnings: [
      assumed &&
        (arrays.length > 1 || (count > 2 && !grid)) &&
        `No variables are named after the paths. ${labelOf(assumed)} was read as ${count === 4 ? 'four' : count} responses.`,
      times && `The times were taken from ${times.name}.`,
    ].filter((warning) => typeof warning === 'string'),
  }
}
