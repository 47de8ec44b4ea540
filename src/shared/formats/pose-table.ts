import { decimalMarkOf, isNumber, numberIn, plainSigns, quoted } from './numbers'
import { isBlank, isComment } from './table'
import { linesOf } from './text'
import type { Pose } from '../geometry'
import { LIMITS } from '../limits'
import { Refusal } from '../refusal'

const POSE_COLUMNS = ['x', 'y', 'z', 'yaw']
/** No head moves further within a room. A larger number is in millimetres or centimetres. */
const FURTHEST_M = 10

export interface PoseRow {
  readonly line: number
  /** The values of the further columns, in the order in which they were asked for. */
  readonly leading: readonly number[]
  readonly pose: Pose
}

/**
 * Reads rows of x, y, z and yaw, in metres and degrees, after any `leadingColumns`. A first line of names may give the
 * columns in another order, among others. Cells are divided by semicolons, tabs, commas or spaces.
 */
export function readPoseTable(text: string, leadingColumns: readonly string[] = []): PoseRow[] {
  const wanted = [...leadingColumns, ...POSE_COLUMNS]
  const lines = linesOf(plainSigns(text), LIMITS.tableLines)
    .map((content, index) => ({ content: content.trim(), line: index + 1 }))
    .filter(({ content }) => !isBlank(content) && !isComment(content) && !/^"?sep=.?"?$/i.test(content))
  const delimiter = [/;/, /\t/, /,/].find((mark) => mark.test(lines.at(-1)?.content ?? '')) ?? /\s+/
  const table = lines.map(({ content, line }) => ({ line, cells: cellsOf(content, delimiter) }))
  // Whatever stands above the names is a title.
  const firstRow = table.findIndex(({ cells }) => cells.filter(isNumber).length > 1)
  const namesRow = table.findIndex(
    ({ cells }, index) => index < firstRow && cells.some((cell) => /^yaw/i.test(cell)),
  )
  table.splice(0, Math.max(0, namesRow))
  const names = table[0]?.cells.some(isNumber) ? undefined : table.shift()?.cells
  if (table.length === 0) throw new Refusal(`Expected rows of ${wanted.join(',')}; found none.`)
  const columns = names ? wanted.map((name) => columnNamed(name, names)) : wanted.map((_, index) => index)
  const width = (names ?? wanted).length
  const rows = table.map(({ line, cells }) => {
    if (cells.length > width || columns.some((column) => column >= cells.length)) {
      throw new Refusal(
        `Line ${line}: expected ${width} values (${quoted((names ?? wanted).join(','))}); found ${cells.length}.`,
      )
    }
    return columns.map((column) => ({ text: cells[column], line }))
  })
  const mark = decimalMarkOf(rows.flat())
  return rows.map((cells) => {
    const { line } = cells[0]
    const values = cells.map((cell) => numberIn(cell, mark))
    const [xM, yM, zM, yawDeg] = values.slice(leadingColumns.length)
    const far = [xM, yM, zM].find((metres) => Math.abs(metres) > FURTHEST_M)
    if (far !== undefined)
      throw new Refusal(`Line ${line}: expected metres, at most ${FURTHEST_M}; found ${far}.`)
    const pose = { xM, yM, zM, yawDeg: yawDeg - 360 * Math.round(yawDeg / 360) }
    return { line, leading: values.slice(0, leadingColumns.length), pose }
  })
}

function cellsOf(content: string, delimiter: RegExp): string[] {
  // A decimal comma in quotes becomes a point, so that it divides nothing.
  const plain = content
    .replace(/\s#.*/, '')
    .replace(/"([-+]?\d*),(\d+(?:e[-+]?\d+)?)"/gi, (all, whole, fraction) =>
      delimiter.test(',') ? `${whole}.${fraction}` : all,
    )
  const cells = plain.split(delimiter).map((cell) => cell.replaceAll('"', '').trim())
  while (cells.at(-1) === '') cells.pop()
  return cells
}

/** A name may carry its unit, as in "y (m)" or "yaw_deg", but no other unit. */
function columnNamed(name: string, names: readonly string[]): number {
  const pattern = new RegExp(`^${name}[\\s_(/[]*(?:m|s|seconds|deg|degrees|°)?[)\\]]?$`, 'i')
  const index = names.findIndex((found) => pattern.test(found))
  if (index < 0) {
    throw new Refusal(
      `Expected a column "${name}", in metres, degrees or seconds; found ${quoted(names.join(', '))}.`,
    )
  }
  return index
}
