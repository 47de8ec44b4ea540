import type { ReportProgress } from '../progress'
import { Refusal, unlessRefused } from '../refusal'
import { energyOf } from '../signal/audio'
import { powerToDb } from '../signal/decibels'
import type { Plant } from '../signal/paths'
import { rolesOf } from '../signal/role-proposal'
import { driversOf } from '../signal/roles'
import { type LeftOutScores, scoreLeftOut, worthOf } from './left-out'
import {
  type Measurements,
  type MethodChoice,
  requireMeasurements,
  withLoudspeakers,
} from '../scoring/measurements'

/** A smaller gain in effective separation is hardly heard, and is within what two takes differ by. */
export const WORTHWHILE_DB = 1
/** A loudspeaker that is this much louder at one ear stands on that side. */
const SIDE_DB = 1

export interface ScoredSubset extends LeftOutScores {
  /** Counted from 0, with a left and a right one first. */
  readonly loudspeakers: readonly number[]
}

export interface LoudspeakerWorth {
  readonly name: string
  /** The seated separation, or else the effective one on positions left out, that is lost when it alone is left out. Null if no design can do without it. */
  readonly worthDb: number | null
  readonly earnsItsPlace: boolean
}

export interface SubsetComparison {
  readonly loudspeakers: readonly LoudspeakerWorth[]
  /** The best comes first. */
  readonly subsets: readonly ScoredSubset[]
}

/**
 * Scores all the loudspeakers together, all but each one, and pairs, on positions left out. Trying every subset would
 * take hours with sixteen loudspeakers. `further` are other subsets to try, such as a rig's systems.
 */
export function compareSubsets(
  measurements: Measurements,
  choice: MethodChoice,
  further: readonly (readonly number[])[] = [],
  report?: ReportProgress,
): SubsetComparison {
  requireMeasurements(measurements)
  const { loudspeakers, observations } = measurements
  if (loudspeakers.length === 2) {
    throw new Refusal(
      'Cancelling takes two loudspeakers, so both of a pair earn their place. Measure three or more in one take.',
    )
  }
  const leftnessDb = leftnessOf(observations[0].plant)
  const all = [...loudspeakers.keys()]
  const allBut = all.map((omitted) => withMainPairFirst(all.toSpliced(omitted, 1), leftnessDb))
  const keyOf = (subset: readonly number[]): string => subset.toSorted((a, b) => a - b).join()
  // Separation would not miss one of a side's several drivers, but the listener would miss its range.
  const roles = rolesOf({ ...observations[0], loudspeakers })
  const needed = [0, 1]
    .map((side) => driversOf(roles, side))
    .flatMap((drivers) => (drivers.length > 1 ? drivers : []))
  const candidates = [all, ...further, ...allBut, ...pairsOf(leftnessDb)]
    .filter((subset, index, list) => list.findIndex((other) => keyOf(other) === keyOf(subset)) === index)
    .filter((subset) => needed.every((speaker) => subset.includes(speaker)))
  // Designs take about as long as they have loudspeakers.
  const work = candidates.flat().length
  const subsets = candidates.flatMap((subset, index): ScoredSubset[] => {
    const message = `Trying ${index + 1} of ${candidates.length} choices of loudspeakers`
    report?.({ fraction: candidates.slice(0, index).flat().length / work, message })
    const score = (): LeftOutScores => scoreLeftOut(withLoudspeakers(measurements, subset), choice)
    // If all the loudspeakers together are refused, the input is at fault; otherwise only that subset is.
    const scores = index === 0 ? score() : unlessRefused(score)
    return scores ? [{ ...scores, loudspeakers: subset }] : []
  })
  // A subset that covers less of the band would be scored on the easy part alone, so it cannot be compared.
  const [whole] = subsets
  const comparable = subsets.filter(
    ({ band }) => band.lowHz === whole.band.lowHz && band.highHz === whole.band.highHz,
  )
  return {
    loudspeakers: loudspeakers.map(({ name }, index) => {
      const without = comparable.find((subset) => keyOf(subset.loudspeakers) === keyOf(allBut[index]))
      const worthDb = without ? worthOf(whole) - worthOf(without) : null
      return { name, worthDb, earnsItsPlace: worthDb === null || worthDb >= WORTHWHILE_DB }
    }),
    subsets: comparable.toSorted((a, b) => worthOf(b) - worthOf(a)),
  }
}

/** How much louder each loudspeaker is at the left ear than at the right one. */
function leftnessOf({ paths }: Plant): number[] {
  return paths.map(([left, right]) => powerToDb(energyOf(left)) - powerToDb(energyOf(right)))
}

/** Puts the first loudspeaker on the left and the first on the right in front, or else those furthest to each side. */
function withMainPairFirst(subset: readonly number[], leftnessDb: readonly number[]): number[] {
  if (subset[0] === 0 && subset[1] === 1) return [...subset]
  const fromLeft = subset.toSorted((a, b) => leftnessDb[b] - leftnessDb[a])
  const left = subset.find((index) => leftnessDb[index] > SIDE_DB && index !== fromLeft.at(-1)) ?? fromLeft[0]
  const right =
    subset.find((index) => leftnessDb[index] < -SIDE_DB && index !== left) ?? fromLeft[subset.length - 1]
  return [left, right, ...subset.filter((index) => index !== left && index !== right)]
}

/** Loudspeakers are usually listed in pairs, so each is tried with its neighbour. */
function pairsOf(leftnessDb: readonly number[]): number[][] {
  return Array.from({ length: leftnessDb.length >> 1 }, (_, pair) =>
    withMainPairFirst([2 * pair, 2 * pair + 1], leftnessDb),
  )
}

/** As in "All 4", "All but Back left" or "Front left, Front right". */
export function subsetName(subset: readonly number[], all: readonly { readonly name: string }[]): string {
  const omitted = all.filter((_, index) => !subset.includes(index))
  if (omitted.length === 0) return `All ${all.length}`
  if (omitted.length === 1 && subset.length > 2) return `All but ${omitted[0].name}`
  return subset.map((index) => all[index].name).join(', ')
}
