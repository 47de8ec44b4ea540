import type { Point } from '../geometry'

export function dot(a: Point, b: Point): number {
  return a.xM * b.xM + a.yM * b.yM + a.zM * b.zM
}

export function cross(a: Point, b: Point): Point {
  return { xM: a.yM * b.zM - a.zM * b.yM, yM: a.zM * b.xM - a.xM * b.zM, zM: a.xM * b.yM - a.yM * b.xM }
}

export function norm(a: Point): number {
  return Math.sqrt(dot(a, a))
}

export function scaled(a: Point, factor: number): Point {
  return { xM: a.xM * factor, yM: a.yM * factor, zM: a.zM * factor }
}

/** a + factor·b */
export function plus(a: Point, b: Point, factor = 1): Point {
  return { xM: a.xM + factor * b.xM, yM: a.yM + factor * b.yM, zM: a.zM + factor * b.zM }
}
