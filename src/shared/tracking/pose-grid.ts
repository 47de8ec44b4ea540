import { neighbourWeights, weightedMean } from '../design/plants/neighbour-weights'
import type { PlantField } from '../design/plants/plant-field'
import { dot, moved, type Offset, poseAt } from '../design/plants/pose-space'
import { Refusal } from '../refusal'
import { powerToDb } from '../signal/decibels'
import { mapPaths } from '../signal/paths'
import type { Band } from '../signal/spectrum'
import { sumOf } from '../signal/statistics'
import type { GridAxis, PoseGrid } from './bank'
import { errorShare, powersOf } from './error-share'

/** Halfway between two nodes, the mean of their plants is to be wrong by no more than this, as a share of power (−38 dB). */
const MIXING_ERROR = 1.6e-4
/** In a room the interpolation is far less exact than that, and mixing may add this share to its error. */
const SHARE_OF_DOUBT = 0.6
/** The error of mixing is measured for this step, at which it still grows with the step's fourth power. */
const TRIAL_STEP_M = 0.005
/** It is measured at these shares of the way from the nominal pose to each end, which avoid usual measured poses. */
const TRIAL_SHARES = [0.15, 0.57]
/** Nodes are never closer than a tracker could tell, nor so far apart that they would skip usual measured poses. */
const STEP_M = { least: 0.002, most: 0.025 }
/** The box may have this many nodes for each filter set. A cross of four lines fills 1/24 of its box. */
const NODES_PER_SET = 24

export interface PlannedGrid {
  readonly grid: PoseGrid
  /** How far below the plants their error from mixing lies, at the worst places. */
  readonly mixingDb: number
}

/** Lays nodes as densely as the plants change along each axis, or as `mostSets` allows. */
export function planGrid(field: PlantField, band: Band, mostSets: number): PlannedGrid {
  const { span, places } = field
  const ends = span.map((axis) => {
    const along = places.map((place) => dot(place, axis))
    return [Math.min(...along), Math.max(...along)]
  })
  const trials = span.map((axis, n) => trialOf(field, axis, ends[n], band))
  let stepsM = trials.map(({ error, doubt }) => {
    const allowed = Math.max(MIXING_ERROR, SHARE_OF_DOUBT * doubt)
    return Math.max(STEP_M.least, Math.min(STEP_M.most, TRIAL_STEP_M * (allowed / error) ** 0.25))
  })
  for (;;) {
    const axes = span.map((direction, n) => ({ direction, ticksM: ticksBetween(ends[n], stepsM[n]) }))
    const nodes = axes.reduce((count, { ticksM }) => count * ticksM.length, 1)
    const grid = nodes <= NODES_PER_SET * mostSets ? gridOver(field, axes) : null
    const excess = (grid?.poses.length ?? nodes / NODES_PER_SET) / mostSets
    if (grid && excess <= 1) {
      const errors = axes.map((axis, n) => trials[n].error * (widestStep(axis) / TRIAL_STEP_M) ** 4)
      return { grid, mixingDb: -powerToDb(Math.min(1, sumOf(errors))) }
    }
    if (
      axes.every(({ ticksM }) => ticksM.length <= 3) &&
      stepsM.every((step, n) => step > ends[n][1] - ends[n][0])
    ) {
      throw new Refusal(
        'A bank of filters this long would be too large. Shorten them, or use fewer loudspeakers.',
      )
    }
    stepsM = stepsM.map((step) => 1.03 * step * excess ** (1 / span.length))
  }
}

/** Equal steps from 0 to each end. */
function ticksBetween([low, high]: readonly number[], stepM: number): number[] {
  const [below, above] = [low, high].map((end) => {
    // The rounding leaves out an end that only a placement error sets apart from 0.
    const count = Math.ceil(Math.abs(end) / stepM - 0.02) || Number(Math.abs(end) > STEP_M.least)
    return Array.from({ length: count }, (_, n) => (end * (n + 1)) / count)
  })
  return [...below.reverse(), 0, ...above]
}

function widestStep({ ticksM }: GridAxis): number {
  return Math.max(...ticksM.slice(1).map((tick, n) => tick - ticksM[n]))
}

/** The error of mixing across `TRIAL_STEP_M`, and that of the interpolation itself, as means over the trial places. */
function trialOf(
  { nominal, plantAt }: PlantField,
  axis: Offset,
  ends: readonly number[],
  band: Band,
): { error: number; doubt: number } {
  const distancesM = ends
    .filter((end) => end !== 0)
    .flatMap((end) => TRIAL_SHARES.map((share) => share * end))
  const trial = { error: 0, doubt: 0 }
  for (const distanceM of distancesM) {
    const [before, at, after] = [-0.5, 0, 0.5].map((side) =>
      plantAt(
        poseAt(
          axis.map((part) => part * (distanceM + side * TRIAL_STEP_M)),
          nominal,
        ),
      ),
    )
    const errors = mapPaths(at, (samples, speaker, ear) =>
      samples.map((value, n) => value - (before.paths[speaker][ear][n] + after.paths[speaker][ear][n]) / 2),
    )
    trial.error += errorShare(powersOf(errors), at, band) / distancesM.length
    trial.doubt += errorShare(at.doubt, at, band) / distancesM.length
  }
  return trial
}

/** A node gets its own filter set if one of its cells reaches into the convex hull of the measured places. */
function gridOver({ nominal, places }: PlantField, axes: readonly GridAxis[]): PoseGrid {
  const steps = axes.map(widestStep)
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
    axes.reduce<Offset>((sum, { direction }, n) => moved(sum, node[n], direction), [0, 0, 0, 0])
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
