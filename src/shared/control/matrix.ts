// Decompositions are left to ml-matrix. Products of a few hundred rows run thousands of times, and on flat
// arrays they are several times faster than in that library (`npm run bench -- feedback`).

/** The data lies row after row. */
export interface Matrix {
  readonly rows: number
  readonly columns: number
  readonly data: Float64Array
}

export function zeros(rows: number, columns: number): Matrix {
  return { rows, columns, data: new Float64Array(rows * columns) }
}

export function matrixOf(rows: number, columns: number, at: (row: number, column: number) => number): Matrix {
  const result = zeros(rows, columns)
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result.data[i * columns + j] = at(i, j)
  return result
}

export function fromRows(rows: readonly (readonly number[])[], columns = rows[0]?.length ?? 0): Matrix {
  return matrixOf(rows.length, columns, (i, j) => rows[i][j])
}

export function toRows({ rows, columns, data }: Matrix): number[][] {
  return Array.from({ length: rows }, (_, i) => Array.from(data.subarray(i * columns, (i + 1) * columns)))
}

export function transpose({ rows, columns, data }: Matrix): Matrix {
  const result = zeros(columns, rows)
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) result.data[j * rows + i] = data[i * columns + j]
  return result
}

export function scaled(matrix: Matrix, gain: number): Matrix {
  return { ...matrix, data: matrix.data.map((value) => value * gain) }
}

/** a + gain·b */
export function sum(a: Matrix, b: Matrix, gain = 1): Matrix {
  const data = a.data.slice()
  for (let i = 0; i < data.length; i++) data[i] += gain * b.data[i]
  return { ...a, data }
}

export function part(matrix: Matrix, row: number, rows: number, column: number, columns: number): Matrix {
  return matrixOf(rows, columns, (i, j) => matrix.data[(row + i) * matrix.columns + column + j])
}

/** Joins blocks into one matrix. A 0 stands for zeros, sized by the other blocks in its row and column. */
export function blocks(grid: readonly (readonly (Matrix | 0)[])[]): Matrix {
  const heights = grid.map((row) => Math.max(...row.map((block) => block && block.rows)))
  const widths = grid[0].map((_, j) => Math.max(...grid.map((row) => row[j] && row[j].columns)))
  const before = (sizes: number[], end: number): number => sizes.slice(0, end).reduce((a, b) => a + b, 0)
  const result = zeros(before(heights, heights.length), before(widths, widths.length))
  grid.forEach((row, i) =>
    row.forEach((block, j) => {
      const corner = before(heights, i) * result.columns + before(widths, j)
      for (let r = 0; block && r < block.rows; r++) {
        const line = block.data.subarray(r * block.columns, (r + 1) * block.columns)
        result.data.set(line, corner + r * result.columns)
      }
    }),
  )
  return result
}

export function product(first: Matrix, ...others: Matrix[]): Matrix {
  return others.reduce((left, right) => timesTransposed(left, transpose(right)), first)
}

/** a·bᵀ. If the caller knows that to be `symmetric`, only one half is computed. */
export function timesTransposed(a: Matrix, b: Matrix, symmetric = false): Matrix {
  if (a.columns !== b.columns) throw new Error(`Cannot multiply ${a.columns} columns by ${b.columns} rows`)
  const [x, y, depth, width] = [a.data, b.data, a.columns, b.rows]
  const result = zeros(a.rows, width)
  const out = result.data
  // Two rows by four columns stay in registers. At an edge, the last row or column is computed twice.
  for (let i0 = 0; i0 < a.rows; i0 += 2) {
    const i1 = Math.min(i0 + 1, a.rows - 1)
    for (let j0 = 0; j0 < (symmetric ? i1 + 1 : width); j0 += 4) {
      const j1 = Math.min(j0 + 1, width - 1)
      const j2 = Math.min(j0 + 2, width - 1)
      const j3 = Math.min(j0 + 3, width - 1)
      let s0 = 0
      let s1 = 0
      let s2 = 0
      let s3 = 0
      let t0 = 0
      let t1 = 0
      let t2 = 0
      let t3 = 0
      const p0 = i0 * depth
      const p1 = i1 * depth
      const q0 = j0 * depth
      const q1 = j1 * depth
      const q2 = j2 * depth
      const q3 = j3 * depth
      for (let k = 0; k < depth; k++) {
        const s = x[p0 + k]
        const t = x[p1 + k]
        s0 += s * y[q0 + k]
        t0 += t * y[q0 + k]
        s1 += s * y[q1 + k]
        t1 += t * y[q1 + k]
        s2 += s * y[q2 + k]
        t2 += t * y[q2 + k]
        s3 += s * y[q3 + k]
        t3 += t * y[q3 + k]
      }
      out[i0 * width + j0] = s0
      out[i0 * width + j1] = s1
      out[i0 * width + j2] = s2
      out[i0 * width + j3] = s3
      out[i1 * width + j0] = t0
      out[i1 * width + j1] = t1
      out[i1 * width + j2] = t2
      out[i1 * width + j3] = t3
    }
  }
  if (symmetric)
    for (let i = 0; i < width; i++) for (let j = 0; j < i; j++) out[j * width + i] = out[i * width + j]
  return result
}

/** The non-zero entries of a matrix: row i holds those from `starts[i]` up to `starts[i + 1]`. */
export interface SparseRows {
  readonly starts: Int32Array
  readonly columns: Int32Array
  readonly values: Float64Array
}

export function sparseRows(matrix: Matrix): SparseRows {
  const starts = new Int32Array(matrix.rows + 1)
  const columns: number[] = []
  const values: number[] = []
  for (let i = 0, at = 0; i < matrix.rows; i++) {
    for (let j = 0; j < matrix.columns; j++, at++) {
      if (matrix.data[at] === 0) continue
      columns.push(j)
      values.push(matrix.data[at])
    }
    starts[i + 1] = values.length
  }
  return { starts, columns: Int32Array.from(columns), values: Float64Array.from(values) }
}

/** out = sparse·x, where x and out have four columns. */
export function timesFourColumns(
  { starts, columns, values }: SparseRows,
  x: Float64Array,
  out: Float64Array,
): void {
  for (let i = 0; i < starts.length - 1; i++) {
    let s0 = 0
    let s1 = 0
    let s2 = 0
    let s3 = 0
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const value = values[k]
      const at = 4 * columns[k]
      s0 += value * x[at]
      s1 += value * x[at + 1]
      s2 += value * x[at + 2]
      s3 += value * x[at + 3]
    }
    out[4 * i] = s0
    out[4 * i + 1] = s1
    out[4 * i + 2] = s2
    out[4 * i + 3] = s3
  }
}

/** (I + gain·M)⁻¹ for a two-by-two M. */
export function inverseOfIdentityPlus({ data }: Matrix, gain = 1): Matrix {
  const [a, b, c, d] = [1 + gain * data[0], gain * data[1], gain * data[2], 1 + gain * data[3]]
  return scaled({ rows: 2, columns: 2, data: Float64Array.of(d, -b, -c, a) }, 1 / (a * d - b * c))
}
