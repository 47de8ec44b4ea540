// The mistakes in typed poses that are more than a head which missed its mark.
import {
  distanceM,
  mapped,
  moved,
  type Offset,
  POSE_DIMENSIONS,
  type PoseMap,
} from '../../interpolation/pose-space'
import { centred, column, dampedFit, energyIn } from '../../interpolation/regression'
import { peakOf } from '../../signal/audio'
import { leastBy } from '../../signal/statistics'
import type { Hearing } from './hearing'

const AXES = [
  { name: 'x', moves: 'moves forward', mirrored: 'back where they say forward', counts: 'forward' },
  { name: 'y', moves: 'moves sideways', mirrored: 'right where they say left', counts: 'to the left' },
  { name: 'z', moves: 'moves up or down', mirrored: 'down where they say up', counts: 'up' },
  { name: 'yaw', moves: 'turns', mirrored: 'to the right where they say left', counts: 'to the left' },
]

/** By these factors the arrivals can misjudge each axis. A head's size and a loudspeaker's height are not known. */
const SCALE_TOLERANCES = [1.7, 1.35, 1.7, 1.7]
/** Poses that are wrong by more than this factor are in another unit. */
const OTHER_UNIT = 5
/** A mistake is named when it puts some take this far off, and lies this many standard errors from chance. */
const NAMED = { metres: 0.01, errors: 4 }
/** Poses that vary by no more than this along an axis that the head kept to are put down to scatter. */
const MOST_SCATTER_M = 0.025
/** An axis is judged only where this share of a move along it is heard. */
const AUDIBLE_SHARE = 0.5
/** Where fewer of the takes can be placed, the layout is not what it was taken for, and only another unit is named. */
const LEAST_PLACED_SHARE = 0.6
/** The scale of an axis of which less than this share is heard stays near 1. */
const FAINTEST_AXIS = 0.01
/** No arrival is heard better than this. */
const LEAST_SCATTER_M = 0.001
/** An account with more mistakes must leave less than this share of what a simpler one leaves unexplained. */
const CLEARLY_BETTER = 0.4

export interface Contradiction {
  /** What the takes show, as whole sentences. */
  readonly words: string
  /** Where the head was in truth, from the pose that was given for the first take. */
  readonly offsets: readonly Offset[]
  readonly isInOtherUnit: boolean
  /** The sum of the squares that it leaves unexplained. */
  readonly restM2: number
}

/** The takes that the arrivals could place. */
interface Placed {
  readonly typed: readonly Offset[]
  readonly heard: readonly Offset[]
  readonly resolution: PoseMap
}

function ordersOf(items: readonly number[]): number[][] {
  if (items.length <= 1) return [[...items]]
  return items.flatMap((item, index) => ordersOf(items.toSpliced(index, 1)).map((rest) => [item, ...rest]))
}

interface AxesFit {
  readonly order: readonly number[]
  readonly scales: readonly number[]
  /** What is left of each take's offset. */
  readonly rests: readonly Offset[]
  readonly restM2: number
}

/** Takes typed axis k for the true axis order[k], and fits a scale to each. An axis that cannot be heard keeps 1. */
function fitAxes({ typed, heard, resolution }: Placed, order: readonly number[]): AxesFit {
  const rows = centred(typed).flatMap((offset) =>
    resolution.map((row) => order.map((axis, k) => row[axis] * offset[k])),
  )
  const wanted = moved(centred(heard).flat(), -1, mapped(rows, [1, 1, 1, 1]))
  const damping = order.map((_, k) => FAINTEST_AXIS * Math.hypot(...column(centred(typed), k)) + 1e-9)
  const fit = dampedFit(rows, wanted, damping)
  const restsM = moved(wanted, -1, mapped(rows, fit))
  const rests = typed.map((_, take) => restsM.slice(POSE_DIMENSIONS * take, POSE_DIMENSIONS * (take + 1)))
  const restM2 = energyIn(rests) + typed.length * LEAST_SCATTER_M ** 2
  return { order, scales: fit.map((change) => 1 + change), rests, restM2 }
}

function axisWords(k: number, axis: number, scale: number, heardM: number): string {
  const [typed, truly] = [AXES[k], AXES[axis]]
  if (axis !== k)
    return `Where their ${typed.name} changes, the head ${truly.moves}, so two columns may be swapped.`
  if (heardM < NAMED.metres / 2)
    return `Where their ${typed.name} changes, the head hardly ${typed.moves}, so the column or the takes may be the wrong ones.`
  const size = Math.abs(scale)
  const factor = Number(Math.max(size, 1 / size).toPrecision(2))
  const faults = [
    ...(isScaled(size, k) ? [`about ${factor} times too ${size < 1 ? 'large' : 'small'}`] : []),
    ...(scale < 0 ? [`mirrored: the head goes ${typed.mirrored}`] : []),
  ]
  const rule = `${typed.name} counts ${typed.counts}, in ${typed.name === 'yaw' ? 'degrees' : 'metres'}`
  return `Their ${typed.name} is ${faults.join(', and ')} (${rule}).`
}

const isScaled = (size: number, axis: number): boolean => Math.max(size, 1 / size) > SCALE_TOLERANCES[axis]

/** Axes that are mirrored, on another scale or swapped. */
function wrongAxes(placed: Placed, all: readonly Offset[]): Contradiction | null {
  const { typed, resolution } = placed
  const fits = ordersOf([...AXES.keys()]).map((order) => fitAxes(placed, order))
  const movedCount = ({ order }: AxesFit): number => order.filter((axis, k) => axis !== k).length
  const { order, scales, rests, restM2 } = fits
    .toSorted((a, b) => movedCount(a) - movedCount(b) || a.restM2 - b.restM2)
    .reduce((best, fit) => (fit.restM2 < CLEARLY_BETTER * best.restM2 ? fit : best))
  const faults = order.flatMap((axis, k) => {
    const along = column(centred(typed), k)
    const [ofTyped, ofTrue] = [k, axis].map((each) => column(resolution, each))
    const error = moved(ofTyped, -scales[k], ofTrue)
    const [reachM, errorSize] = [peakOf(along), Math.hypot(...error)]
    const heardM = reachM * Math.abs(scales[k]) * Math.hypot(...ofTrue)
    const scatterM =
      Math.hypot(...mapped(rests, error)) / errorSize / Math.sqrt(Math.max(1, typed.length - 2))
    const isAudible = Math.hypot(...(heardM < NAMED.metres ? ofTyped : ofTrue)) > AUDIBLE_SHARE
    const isWrong = axis !== k || scales[k] < 0 || isScaled(Math.abs(scales[k]), k)
    const isLarge = reachM * errorSize > (heardM < NAMED.metres / 2 ? MOST_SCATTER_M : NAMED.metres)
    const isSignificant = Math.hypot(...along) * errorSize > NAMED.errors * scatterM
    return isAudible && isWrong && isLarge && isSignificant ? [{ k, heardM }] : []
  })
  if (faults.length === 0) return null
  const isOtherUnit = ({ k, heardM }: (typeof faults)[number]): boolean =>
    heardM > NAMED.metres && Math.abs(Math.log(Math.abs(scales[k]))) > Math.log(OTHER_UNIT) && order[k] === k
  return {
    words: faults.map(({ k, heardM }) => axisWords(k, order[k], scales[k], heardM)).join(' '),
    offsets: all.map((offset) =>
      order.map((_, axis) => scales[order.indexOf(axis)] * offset[order.indexOf(axis)]),
    ),
    isInOtherUnit: faults.some(isOtherUnit),
    restM2,
  }
}

/** Poses that sound nearer together than this can change places by chance. */
const LEAST_SHUFFLE_M = 0.015

/** The poses are right, but belong to other takes. The first take may be among those, so every pose is tried for it. */
function shuffled({ typed, heard, resolution }: Placed): { order: number[]; restM2: number } | null {
  const audible = typed.map((offset) => mapped(resolution, offset))
  const restOf = (order: readonly number[]): Offset[] =>
    centred(order.map((index, take) => moved(heard[take], -1, audible[index])))
  const orders = audible.map((first) => {
    const free = new Set(audible.keys())
    // Among poses that sound alike, a take keeps its own.
    return heard.map((offset, take) => {
      const place = moved(first, 1, offset)
      const costOf = (index: number): number =>
        distanceM(audible[index], place) + (index === take ? 0 : NAMED.metres)
      const nearest = leastBy([...free], costOf)
      free.delete(nearest)
      return nearest
    })
  })
  const order = leastBy(orders, (each) => energyIn(restOf(each)))
  const restM2 = energyIn(restOf(order)) + typed.length * LEAST_SCATTER_M ** 2
  const furthestM = Math.max(...order.map((index, take) => distanceM(audible[index], audible[take])))
  const isPlain = furthestM > Math.max(LEAST_SHUFFLE_M, NAMED.errors * Math.sqrt(restM2 / typed.length))
  return isPlain && restM2 < CLEARLY_BETTER * energyIn(restOf([...typed.keys()])) ? { order, restM2 } : null
}

/** So many misplaced poses are spelt out. */
const MOST_LISTED = 4

export function contradictionIn(
  { offsets, resolution }: Hearing,
  typed: readonly Offset[],
  names: readonly string[],
): Contradiction | null {
  const takes = [...offsets.keys()].filter((take) => offsets[take])
  if (takes.length < 2) return null
  const heard = offsets.filter((offset) => offset !== null)
  const placed = { typed: takes.map((take) => typed[take]), heard, resolution }
  const [ofAxes, ofOrder] = [wrongAxes(placed, typed), shuffled(placed)]
  if (takes.length < LEAST_PLACED_SHARE * typed.length) return ofAxes?.isInOtherUnit ? ofAxes : null
  // A line that is listed backwards is also a mirrored one, which is the simpler account.
  if (!ofOrder || (ofAxes && ofOrder.restM2 > CLEARLY_BETTER * ofAxes.restM2)) return ofAxes
  const owners = typed.map((_, take) => takes[ofOrder.order[takes.indexOf(take)]] ?? take)
  const wrong = owners.flatMap((owner, take) =>
    owner === take ? [] : `“${names[take]}” has the arrivals of the pose given for “${names[owner]}”`,
  )
  const more = wrong.length > MOST_LISTED ? `, and ${wrong.length - MOST_LISTED} more are out of place` : ''
  return {
    words: `They are shuffled: ${wrong.slice(0, MOST_LISTED).join(', ')}${more}.`,
    offsets: owners.map((owner) => typed[owner]),
    isInOtherUnit: false,
    restM2: ofOrder.restM2,
  }
}
