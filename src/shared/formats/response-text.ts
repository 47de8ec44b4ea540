import { Refusal } from '../refusal'
import { grouped, LIMITS, requireSampleRate } from '../limits'
import { type Cell, decimalMarkOf, isNumber, numberIn, plainSigns, quoted } from './numbers'
import { isBlank, isComment } from './table'
import { linesOf } from './text'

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
const HEAD_CHARACTERS = 20_000
const MAX_LINE_LENGTH = 1000

/** A line without the quotes and empty cells that a spreadsheet puts round it. */
function bare(line: string): string {
  return line
    .slice(0, MAX_LINE_LENGTH)
    .replace(/^(?:[\s;"]|,(?!\d))+/, '')
    .replace(/(?<![\s;,"])[\s;,"]+$/, '')
}

export function isResponseText(text: string): boolean {
  const head = plainSigns(text.slice(0, HEAD_CHARACTERS))
  if (REW_HEADER.test(head)) return true
  const lines = head
    .split('\n')
    .map(bare)
    .filter((line) => /^[-+.,]?\d/.test(line))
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
  if (start < 0) throw new Refusal('The impulse response holds no samples. The file seems to be cut short.')
  const header = lines.slice(0, start)
  const field = fieldsIn(header)
  const { samples, warnings } = samplesIn(lines, start)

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

/** Looks up lines of the form `96000 // Peak index` by the start of their label. */
function fieldsIn(header: readonly string[]): (label: string) => number | undefined {
  const fields = header.flatMap((content, index) => {
    const parts = isComment(content) ? null : LABELLED.exec(content)
    return parts
      ? [{ text: parts[1], line: index + 1, label: parts[2].toLowerCase().replace(/\s+/g, ' ') }]
      : []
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
      if (!isBlank(lines[index]) && !isComment(lines[index])) yield { text: lines[index], line: index + 1 }
    }
  }
  const mark = decimalMarkOf(cells(start, end))
  const values = new Float64Array(end - start)
  let count = 0
  for (const cell of cells(start, end)) values[count++] = numberIn(cell, mark)
  if (count === 0) throw new Refusal('The impulse response holds no samples. The file seems to be cut short.')
  const [footer] = cells(end, lines.length)
  return {
    samples: values.subarray(0, count),
    warnings: footer ? [`The text from line ${footer.line} on, ${quoted(footer.text)}, was left out.`] : [],
  }
}
