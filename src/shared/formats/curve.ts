import { Refusal } from '../refusal'
import type { CurvePoints } from '../signal/curve'
import { LIMITS } from '../limits'
import { type Cell, decimalMarkOf, numberIn, quoted } from './numbers'
import { readTable, type Row, type Table } from './table'
import { decodeText } from './text'

export interface CurveFile {
  readonly points: CurvePoints
  /** What the header says it is. A calibration holds the microphone's response, which is to be subtracted. */
  readonly origin: 'rew' | 'calibration' | 'table'
  readonly warnings: readonly string[]
}

const FREQUENCY_NAME = /freq|hz|^f$/
const LEVEL_NAME = /db|spl|mag|level|gain|ampl|pegel/
const NOT_DECIBELS = /ohm|Ω|ω|linear|\((?:pa|v|lin)\)|^re(?:al)?$|phase|deg/
const MAX_LEVEL_DB = 1000

/** A REW export, an FRD or CSV file or a microphone calibration: frequency in Hz, then level in dB. */
export function readCurve(bytes: Uint8Array): CurveFile {
  return curveIn(readTable(decodeText(bytes)))
}

export function curveIn(table: Table): CurveFile {
  const { frequencyColumn, levelColumn, hzPerUnit } = chooseColumns(table.columns)
  const rows = table.rows.filter(({ cells }) => cells[levelColumn] !== '*')
  if (rows.length < 2) throw new Refusal(`A curve needs at least two points; found ${rows.length}.`)
  const column = (index: number): Cell[] =>
    rows.map(({ line, cells }) => ({ line, text: cells[index] ?? '' }))
  const [frequencies, levels] = [column(frequencyColumn), column(levelColumn)]
  const mark = decimalMarkOf(frequencies.concat(levels))
  const points = rows.map((_, n): [number, number] => [
    hzPerUnit * numberIn(frequencies[n], mark),
    numberIn(levels[n], mark),
  ])
  if (hzPerUnit === 1) refuseThousands(frequencies, levels, points)
  const falls = points[0][0] > points[points.length - 1][0]
  requireCurve(points, rows, falls)

  const skipped = table.rows.length - rows.length
  const header = table.preamble.join('\n')
  return {
    points: falls ? points.reverse() : points,
    origin: /sens factor|^\W*1000 ?hz/im.test(header)
      ? 'calibration'
      : /\bREW\b/.test(header)
        ? 'rew'
        : 'table',
    warnings: [
      ...table.warnings,
      ...(skipped > 0 ? [`Left out ${skipped} of the rows, which have no level.`] : []),
    ],
  }
}

function chooseColumns(
  names: readonly string[],
): Record<'frequencyColumn' | 'levelColumn' | 'hzPerUnit', number> {
  const frequencyColumn = names.findIndex((name) => FREQUENCY_NAME.test(name))
  const others = [...names.keys()].filter((index) => index !== frequencyColumn)
  const named =
    others.find((index) => names[index].includes('db')) ??
    others.find((index) => LEVEL_NAME.test(names[index]))
  if (frequencyColumn < 0) {
    if (/^(time|t\b|samples?\b|tap)/.test(names[0] ?? '')) {
      throw new Refusal(`The first column of a curve is a frequency in Hz; found ${quoted(names[0])}.`)
    }
    return { frequencyColumn: 0, levelColumn: 1, hzPerUnit: 1 }
  }
  const levelColumn = named ?? (frequencyColumn + 1) % names.length
  if (NOT_DECIBELS.test(names[levelColumn]) && !names[levelColumn].includes('db')) {
    throw new Refusal(`A curve needs a column of levels in dB; found ${quoted(names[levelColumn])}.`)
  }
  return { frequencyColumn, levelColumn, hzPerUnit: names[frequencyColumn].includes('khz') ? 1000 : 1 }
}

/** "1,000" is 1 Hz or 1 kHz. Read as decimals, such frequencies would all lie below any audio band's top. */
function refuseThousands(frequencies: readonly Cell[], levels: readonly Cell[], points: CurvePoints): void {
  const marked = [...frequencies.keys()].filter((n) => /[.,]/.test(frequencies[n].text))
  const mayGroup = (n: number): boolean =>
    /^[1-9]\d?[.,]\d{3}$/.test(frequencies[n].text) && points[n][0] < 100
  if (marked.length === 0 || !marked.every(mayGroup) || levels.some(({ text }) => /[.,]/.test(text))) return
  const { line, text } = frequencies[marked[0]]
  throw new Refusal(
    `Line ${line} is ambiguous: ${quoted(text)} may have decimals or a thousands separator. Write it without one.`,
  )
}

function requireCurve(points: CurvePoints, rows: readonly Row[], falls: boolean): void {
  points.forEach(([hz, db], n) => {
    const refuse = (cause: string): never => {
      throw new Refusal(`Line ${rows[n].line}: ${cause}.`)
    }
    if (hz < 0 || hz > LIMITS.sampleRateHz) refuse(`expected a frequency in Hz; found ${hz}`)
    if (Math.abs(db) > MAX_LEVEL_DB) refuse(`expected a level in dB; found ${db}`)
    if (n > 0 && (falls ? hz > points[n - 1][0] : hz < points[n - 1][0])) {
      refuse(`the frequencies must be in order, but ${hz} Hz follows ${points[n - 1][0]} Hz. Sort the rows`)
    }
  })
  if (points[0][0] === points[points.length - 1][0]) {
    throw new Refusal(
      `A curve needs different frequencies; from line ${rows[0].line} on all are ${points[0][0]} Hz.`,
    )
  }
}
