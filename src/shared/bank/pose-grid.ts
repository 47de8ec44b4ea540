import { neighbourWeights, weightedMean } from '../interpolation/neighbour-weights'
import type { PlantField } from '../interpolation/plant-field'
import { dot, moved, NO_OFFSET, type Offset, poseAt } from '../interpolation/pose-space'
import { Refusal } from '../refusal'
import { powerToDb } from '../signal/decibels'
import { sumOf } from '../signal/statistics'
import type { GridAxis, PoseGrid } from './bank'
import type { MixingTrial } from './mixing-trial'

/** Nodes are never closer than a tracker could tell, nor so far apart that they would skip usual measured poses. */
const STEP_M = { least: 0.002, most: 0.025 }
/** A measured place gets a node of its own if it is this many steps from the last such place and from the end. */
const ANCHOR_STEPS = 3
/** The box may have this many nodes for each filter set. A cross of four lines fills 1/24 of its box. */
const NODES_PER_SET = 24

export interface PlannedGrid {
  readonly grid: PoseGrid
  /** How far below the wanted sound the error from mixing lies, if the size made the nodes sparser than is good. Else null. */
  readonly coarseDb: number | null
}

type MeasuredPlaces = Pick<PlantField, 'nominal' | 'places' | 'span'>

/**
 * Lays nodes as densely as mixing needs them, with one trial for each axis, or else as `mostSets` allows. They reach as
 * far beyond the measured places as those of the coarser grid `reach`, if there is one.
 */
export function planGrid(
  field: MeasuredPlaces,
  trials: readonly MixingTrial[],
  mostSets: number,
  reach?: PoseGrid,
): PlannedGrid {
  const { span, places } = field
  const coordinates = span.map((axis) => places.map((place) => dot(place, axis)))
  const wantedM = trials.map(({ allowedError, growth }) =>
    Math.max(STEP_M.least, Math.min(STEP_M.most, (allowedError / growth) ** 0.25)),
  )
  let stepsM = wantedM
  for (;;) {
    const axes = span.map((direction, n) => ({ direction, ticksM: ticksThrough(coordinates[n], stepsM[n]) }))
    const nodes = axes.reduce((count, { ticksM }) => count * ticksM.length, 1)
    const grid =
      nodes <= NODES_PER_SET * mostSets ? gridOver(field, axes, (reach?.axes ?? axes).map(widestStep)) : null
    const excess = (grid?.poses.length ?? nodes / NODES_PER_SET) / mostSets
    if (grid && excess <= 1) {
      const error = sumOf(axes.map((axis, n) => trials[n].growth * widestStep(axis) ** 4))
      return { grid, coarseDb: stepsM === wantedM ? null : -powerToDb(Math.min(1, error)) }
    }
    if (stepsM.every((stepM, n) => coordinates[n].every((along) => Math.abs(along) < stepM))) {
      throw new Refusal(
        'A bank of filters this long would be too large. Shorten them, or use fewer loudspeakers.',
      )
    }
    // The margin makes sure that a node is dropped before long.
    stepsM = stepsM.map((step) => 1.03 * step * excess ** (1 / span.length))
  }
}

/** Steps of at most `stepM` from 0 to the furthest coordinate on each side, through those between that lie well apart. */
function ticksThrough(coordinates: readonly number[], stepM: number): number[] {
  const [below, above] = [-1, 1].map((sign) => {
    // What only an error of placement sets apart from 0 is no end.
    const outwards = coordinates
      .map((along) => sign * along)
      .filter((along) => along > STEP_M.least)
      .sort((a, b) => a - b)
    const ticks: number[] = []
    outwards.forEach((to, index) => {
      const [from, end] = [ticks.at(-1) ?? 0, outwards[outwards.length - 1]]
      if (index + 1 < outwards.length && Math.min(to - from, end - to) < ANCHOR_STEPS * stepM) return
      const count = Math.ceil((to - from) / stepM)
      for (let n = count - 1; n >= 0; n--) ticks.push(to - (n * (to - from)) / count)
    })
    return ticks.map((tick) => sign * tick)
  })
  return [...below.reverse(), 0, ...above]
}

function widestStep({ ticksM }: GridAxis): number {
  return Math.max(...ticksM.slice(1).map((tick, n) => tick - ticksM[n]))
}

/** A node gets its own filter set if a cell with these steps round it reaches into the measured places' convex hull. */
function gridOver(
  { nominal, places }: MeasuredPlaces,
  axes: readonly GridAxis[],
  steps: readonly number[],
): PoseGrid {
  const measured = places.map((place) => axes.map(({ direction }) => dot(place, direction)))
  // The first axis runs fastest.
  const nodes = axes.reduce<Offset[]>(
    (box, { ticksM }) => ticksM.flatMap((tick) => box.map((node) => [...node, tick])),
    [[]],
  )
  const lenders = nodes.map((node, index) => {
    const edge = weightedMean(neighbourWeights(measured, node), measured)
    const away = moved(node, -1, edge)
    return dot(away, away) <= dot(away.map(Math.abs), steps) ? index : nearestNode(axes, edge)
  })
  const owners = [...new Set(lenders)].sort((a, b) => a - b)
  const sets = new Map(owners.map((node, set) => [node, set]))
  const placeOf = (node: Offset): Offset =>
    axes.reduce((sum, { direction }, n) => moved(sum, node[n], direction), NO_OFFSET)
  return {
    nominal,
    axes,
    poses: owners.map((node) => poseAt(placeOf(nodes[node]), nominal)),
    setOfNode: Int32Array.from(lenders, (lender, node) => sets.get(node) ?? sets.get(lender) ?? 0),
    borrows: Uint8Array.from(nodes, (_, node) => Number(!sets.has(node))),
  }
}

function nearestNode(axes: readonly GridAxis[], coordinates: Offset): number {
  return axes.reduceRight((node, { ticksM }, axis) => {
    const distances = ticksM.map((tick) => Math.abs(tick - coordinates[axis]))
    return node * ticksM.length + distances.indexOf(Math.min(...distances))
  }, 0)
}
