import { expect, test } from 'vitest'
import { outline, TOLERANCE_PX } from './outline'

const ACROSS = { min: 10, max: 10_000, log: true, minPx: 0, maxPx: 900 }
const DOWN = { min: -50, max: 50, log: false, minPx: 500, maxPx: 0 }
const x = Float64Array.from({ length: 10_000 }, (_, n) => n + 1)

/** Each unbroken line's corners, in pixels. */
function linesOf(y: Float64Array) {
  const lines = []
  const lineTo = (left, top) => [lines.at(-1).x.push(left), lines.at(-1).y.push(top)]
  outline({ x, y }, ACROSS, DOWN, { moveTo: (left, top) => lines.push({ x: [left], y: [top] }), lineTo })
  return lines
}

test('a smooth curve is drawn with few lines, which stay within the tolerance', () => {
  const y = x.map((hz) => 30 * Math.sin(2 * Math.log(hz)))
  const [line, ...others] = linesOf(y)
  expect(others).toEqual([])
  expect(line.x.length).toBeLessThan(150)
  for (let n = 9; n < x.length - 1; n++) {
    const left = 300 * Math.log10(x[n] / 10)
    const to = line.x.findIndex((corner) => corner > left)
    const share = (left - line.x[to - 1]) / (line.x[to] - line.x[to - 1])
    const drawnPx = line.y[to - 1] + share * (line.y[to] - line.y[to - 1])
    expect(Math.abs(drawnPx - (250 - 5 * y[n]))).toBeLessThan(TOLERANCE_PX + 0.01)
  }
})

test('a spike of one bin keeps its height, and a missing value breaks the line', () => {
  const y = new Float64Array(x.length)
  y[7000] = 40
  y[4999] = NaN
  const [before, after] = linesOf(y)
  expect(Math.floor(before.x.at(-1))).toBe(Math.floor(300 * Math.log10(499.9)))
  expect(after.x[0]).toBeCloseTo(300 * Math.log10(500.1))
  expect(Math.min(...after.y)).toBeCloseTo(50)
})
