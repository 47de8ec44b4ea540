import { Refusal } from '../refusal'
import { peakOf } from '../signal/audio'
import { grouped, LIMITS, requireSampleRate } from '../limits'
import { type Cell, decimalMarkOf, isNumber, numberIn, plainSigns, quoted } from './numbers'
import { isComment, isContent } from './table'
import { linesOf } from './text'
import { COMMON_RATES_HZ, statedRateHz, timeAxisOf } from './time-axis'

/** An impulse response with one sample on each line, as REW exports it with or without its header. */
export interface ResponseText {
  /** With any normalisation undone. */
  readonly samples: Float64Array
  readonly sampleRateHz?: number
  /** The time of the first sample. It need not be a whole number of samples. */
  readonly startSeconds?: number
  /** What REW adds to dBFS to show sound pressure level. It is not applied. */
  readonly offsetDb?: number
  readonly timingReference?: 'loopback' | 'acoustic' | 'none'
  readonly minimumPhase: boolean
  readonly windowed: boolean
  readonly warnings: readonly string[]
}

const REW_HEADER = /Impulse Response data saved by REW|\/\/\s*Sample interval/i
const LABELLED = /^(.*?)[\s;,"]*\/\/[\s;,"]*(\p{L}.*)$/u
const NO_SAMPLES = 'The impulse response holds no samples. The file seems to be cut short.'
const HEAD_CHARACTERS = 20_000
const MAX_LINE_LENGTH = 1000

/** A line without the quotes and empty cells that a spreadsheet puts round it. */
function bare(line: string): string {
  return line
    .slice(0, MAX_LINE_LENGTH)
    .replace(/^(?:[\s;"]|,(?!\d))+/, '')
    .replace(/(?<![\s;,"])[\s;,"]+$/, '')
}

export const isRewResponse = (text: string): boolean => REW_HEADER.test(text.slice(0, HEAD_CHARACTERS))

export function isResponseText(text: string): boolean {
  const head = plainSigns(text.slice(0, HEAD_CHARACTERS))
  if (isRewResponse(head)) return true
  const lines = head
    .split('\n')
    .map(bare)
    .filter((line) => /^[-+.,]?\d/.test(line))
  // A line such as "0.8,0" can only be two values.
  if (lines.some((line) => /^[-+\d.e]+,[-+\d.e]+$/i.test(line) && !isNumber(line))) return false
  const single = lines.filter(isNumber)
  if (single.length < 2 || single.length < lines.length / 2) return false
  // "20,5" or "20 100" may be two values. They are if the first ones could be frequencies.
  const starts = single.map((line) => Number(/^(\d+(?:\.\d+)?)[, ]\d/.exec(line)?.[1]))
  return starts.some(Number.isNaN) || new Set(starts).size < starts.length / 2 + 1
}

export function readResponseText(text: string): ResponseText {
  const lines = linesOf(plainSigns(text), LIMITS.responseFrames + 1000).map(bare)
  const found = lines.findIndex((line) => /^\W*Data start/i.test(line))
  const start = found >= 0 ? found + 1 : lines.findIndex(isNumber)
  if (start < 0) throw new Refusal(NO_SAMPLES)
  const header = lines.slice(0, start)
  const field = fieldsIn(header)
  const { samples, warnings } = samplesIn(lines, start)
  if (!isRewResponse(text) && found < 0) {
    const plain = { sampleRateHz: statedRateHz(header), minimumPhase: false, windowed: false }
    return { ...plain, samples, warnings, ...numericHeader(samples, lines, start) }
  }

  const promised = field('response length')
  if (promised !== undefined && promised !== samples.length) {
    throw new Refusal(
      `The header promises ${grouped(promised)} samples, but the file holds ${grouped(samples.length)}. ` +
        'Export it again.',
    )
  }
  const says = (statement: string): boolean =>
    header.some((line) => new RegExp(`^\\W*${statement}`, 'i').test(line.replace(/\s+/g, ' ')))
  const gain = says('IR is normali[sz]ed') ? field('peak value before') : 1
  if (gain === undefined || gain === 0) {
    throw new Refusal('The response is normalised, but "Peak value before normalisation" is missing or zero.')
  }
  const intervalSeconds = field('sample interval')
  const excitation = header.find((line) => /^\W*(Excitation|Format):/i.test(line)) ?? ''
  return {
    samples: samples.map((value) => value * Math.abs(gain)),
    sampleRateHz:
      intervalSeconds === undefined ? undefined : requireSampleRate(Math.round(1 / intervalSeconds)),
    startSeconds: field('start time'),
    offsetDb: field('data offset'),
    timingReference: /no timing ref/i.test(excitation)
      ? 'none'
      : (['loopback', 'acoustic'] as const).find((kind) => excitation.toLowerCase().includes(kind)),
    minimumPhase: says('IR is (the )?min(imum)?[ -]phase'),
    windowed: says('IR window has been applied'),
    warnings,
  }
}

/** A header of bare numbers has at most this many, and no response is shorter than the length in it. */
const NUMERIC_HEADER = { lines: 5, leastLength: 8 }

/**
 * MLSSA starts with three numbers: a zero, the sample interval in ms and the count of samples. Any other count or
 * rate among the first lines is refused, since it would become the response's peak.
 */
function numericHeader(values: Float64Array, lines: readonly string[], start: number): Partial<ResponseText> {
  const [first, intervalMs, count] = values
  const countsTheRest = count === values.length - 3 && count >= NUMERIC_HEADER.leastLength
  if (first === 0 && intervalMs > 0 && intervalMs <= 1 && countsTheRest) {
    const { sampleRateHz } = timeAxisOf(Float64Array.of(0, intervalMs), 1e-3)
    const note = `The first three numbers were read as MLSSA's header: ${count} samples at ${sampleRateHz} Hz.`
    return { samples: values.subarray(3), sampleRateHz, warnings: [note] }
  }
  const rest = values.subarray(NUMERIC_HEADER.lines)
  // Whole numbers that tower over fractions are no samples. Among whole numbers, only a length or a rate shows.
  const ceiling = rest.every(Number.isInteger) ? Infinity : 4 * peakOf(rest)
  const at = values.subarray(0, NUMERIC_HEADER.lines).findIndex((value, n) => {
    const isLength = value >= values.length - NUMERIC_HEADER.lines && value < values.length - n
    const isLarge = Number.isInteger(value) && value >= NUMERIC_HEADER.leastLength
    return isLarge && (isLength || value > ceiling || COMMON_RATES_HZ.includes(value))
  })
  if (at < 0) return {}
  let seen = 0
  const line = 1 + lines.findIndex((text, index) => index >= start && isNumber(text) && seen++ === at)
  throw new Refusal(
    `Line ${line}: ${values[at]} looks like a header's length or rate, not like a sample. ` +
      'Delete the header lines, or check that the file is whole.',
  )
}

/** Looks up lines of the form `96000 // Peak index` by the start of their label. */
function fieldsIn(header: readonly string[]): (label: string) => number | undefined {
  const fields = header.flatMap((content, index) => {
    const [, text, label] = isComment(content) ? [] : (LABELLED.exec(content) ?? [])
    return label ? { text, line: index + 1, label: label.toLowerCase().replace(/\s+/g, ' ') } : []
  })
  const mark = decimalMarkOf(fields)
  return (label) => {
    const field = fields.find((candidate) => candidate.label.startsWith(label))
    return field && numberIn(field, mark)
  }
}

function samplesIn(lines: readonly string[], start: number): Pick<ResponseText, 'samples' | 'warnings'> {
  let end = lines.length
  while (end > start && !/^[-+.,]?(\d|nan$|inf)/i.test(lines[end - 1])) end--
  function* cells(from: number, to: number): Generator<Cell> {
    for (let index = from; index < to; index++) {
      if (isContent(lines[index])) yield { text: lines[index], line: index + 1 }
    }
  }
  const mark = decimalMarkOf(cells(start, end))
  const values = new Float64Array(end - start)
  let count = 0
  for (const cell of cells(start, end)) values[count++] = numberIn(cell, mark)
  if (count === 0) throw new Refusal(NO_SAMPLES)
  const [footer] = cells(end, lines.length)
  return {
    samples: values.subarray(0, count),
    warnings: footer ? [`The text from line ${footer.line} on, ${quoted(footer.text)}, was left out.`] : [],
  }
}
