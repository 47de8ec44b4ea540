import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { pulseAt, pulseHead } from '#test/pulse-head'
import { errorDb } from '#test/signals'
import { pointAt } from '../geometry'
import { fft } from '../signal/fft'
import { levelsDb } from '../signal/spectrum'
import { added } from '../signal/statistics'
import { hrirAt, hrirSetAtRate } from './hrir'
import type { HrirSet } from '../signal/hrir-set'
import { triangulate } from './triangulation'
import { cross, dot, norm, plus } from './vectors'

const ring = (arrivals: Record<number, number>): HrirSet => ({
  sampleRateHz: 48000,
  distanceM: 1,
  directions: Object.entries(arrivals).map(([azimuth, sample]) => ({
    azimuthDeg: Number(azimuth),
    elevationDeg: 0,
    left: pulseAt(sample),
    right: pulseAt(80 - sample, 0.5),
  })),
})

describe('triangulate', () => {
  const points = pulseHead().directions.map((each) => pointAt(each.azimuthDeg, each.elevationDeg, 1))
  const neighboursOf = triangulate(points)
  const angles = [
    fc.double({ min: -180, max: 180, noNaN: true }),
    fc.double({ min: -90, max: 90, noNaN: true }),
  ] as const

  it('gives near neighbours whose weighted sum points the way asked for', () => {
    fc.assert(
      fc.property(...angles, (azimuthDeg, elevationDeg) => {
        const direction = pointAt(azimuthDeg, elevationDeg, 1)
        const neighbours = neighboursOf(direction)
        const sum = neighbours.reduce(
          (total, { index, weight }) => plus(total, points[index], weight),
          pointAt(0, 0, 0),
        )
        expect(norm(cross(sum, direction))).toBeLessThan(1e-6)
        expect(neighbours.reduce((total, { weight }) => total + weight, 0)).toBeCloseTo(1, 12)
        for (const { index } of neighbours) expect(dot(points[index], direction)).toBeGreaterThan(0.96)
      }),
      { seed: 1, numRuns: 300 },
    )
  })

  it('does not depend on what was asked before', () => {
    const direction = pointAt(33, 14, 1)
    const indices = (find: typeof neighboursOf) =>
      find(direction)
        .map(({ index }) => index)
        .sort()
    for (let azimuthDeg = 30; azimuthDeg <= 40; azimuthDeg++) {
      const used = triangulate(points)
      used(pointAt(azimuthDeg, 19, 1))
      expect(indices(used)).toEqual(indices(triangulate(points)))
    }
  })
})

describe('hrirAt', () => {
  const head = ring({ 0: 40, 90: 30, 180: 40, 270: 50 })

  it('returns a measured direction as it is', () => {
    expect(hrirAt(head, -90, 0).left).toEqual(head.directions[3].left)
  })

  it('moves one pulse between two arrivals, rather than making two', () => {
    const { left, right } = hrirAt(ring({ 0: 40, 30: 33 }), 15, 0)
    expect(errorDb(left, pulseAt(36.5))).toBeLessThan(-35)
    expect(errorDb(right, pulseAt(43.5, 0.5))).toBeLessThan(-35)
  })

  it('keeps a far ear’s main pulse single, although its forerunner is louder in one neighbour', () => {
    const farEar = (sample: number, forerunner: number) =>
      added([pulseAt(sample - 14, forerunner), pulseAt(sample)])
    const directions = [
      { azimuthDeg: 30, elevationDeg: 0, left: pulseAt(30), right: farEar(40, 0.2) },
      { azimuthDeg: 60, elevationDeg: 0, left: pulseAt(28), right: farEar(45, 0.3) },
    ]
    expect(errorDb(hrirAt({ ...head, directions }, 45, 0).right, farEar(42.5, 0.25))).toBeLessThan(-35)
  })

  it('takes the azimuth alone from a horizontal set', () => {
    expect(errorDb(hrirAt(head, 135, 50).left, pulseAt(35))).toBeLessThan(-60)
    expect(hrirAt(head, 0, 90).left.some((value) => value > 0.5)).toBe(true)
  })

  it('answers everywhere from a single direction, and refuses an empty set', () => {
    expect(hrirAt(ring({ 0: 40 }), 170, -20).left).toEqual(pulseAt(40))
    expect(() => hrirAt(ring({}), 0, 0)).toThrow('is empty')
  })
})

describe('hrirSetAtRate', () => {
  it.each([44100, 96000])('keeps the gain at %i Hz, even of a response that starts at once', (rateHz) => {
    const impulse = new Float64Array(64).fill(1, 0, 1)
    const head = {
      ...ring({}),
      directions: [{ azimuthDeg: 0, elevationDeg: 0, left: impulse, right: impulse }],
    }
    const converted = hrirSetAtRate(head, rateHz)
    const levels = levelsDb(fft(converted.directions[0].left, 1024)).subarray(0, (16000 / rateHz) * 1024)
    expect(Math.max(...levels.map(Math.abs))).toBeLessThan(0.1)
  })
})
