// Why filters fell short of their prediction. Each possible cause is applied to the stored plant, and is believed
// if the filters on that changed plant come much nearer to what was measured.
import { type Point, type Pose, wrapDegrees } from '../geometry'
import { warmedPlant } from '../signal/air-temperature'
import { convolvePaths } from '../signal/convolution'
import { emptySpectrum, fftSizeOf } from '../signal/fft'
import { type PathSpectra, spectraOf } from '../signal/path-spectra'
import { type FilterSet, lengthOf, mapMatrix, type PathMatrix, type Plant } from '../signal/paths'
import { resamplePaths } from '../signal/resample'
import { type Band, delayed, negated } from '../signal/spectrum'
import { leastBy } from '../signal/statistics'
import { headDisplacement } from './head-displacement'
import {
  delaysAfterS,
  describeLoudspeakerMovement,
  describeMovement,
  fitLoudspeakers,
  fitMovement,
  type HeadMovement,
  type LoudspeakerMovement,
} from './head-movement'
import { type MismatchMeter, mismatchMeter } from './mismatch'
import { plantBehind } from './plant-behind'
import { scanForLeast } from './scan'

/** Loudspeakers count from 0, in the order of the plant's rows. */
export type WiringFault =
  | { readonly kind: 'ears-swapped' }
  | { readonly kind: 'loudspeakers-swapped'; readonly loudspeakers: readonly [number, number] }
  | { readonly kind: 'reversed' | 'silent'; readonly loudspeaker: number }

type Movement =
  /** With `orLoudspeaker`, a moved loudspeaker would explain the measurement about as well. */
  | { readonly kind: 'head'; readonly movement: HeadMovement; readonly orLoudspeaker?: boolean }
  /** Null where the arrivals have changed in a way that neither the head nor one loudspeaker explains. */
  | { readonly kind: 'loudspeaker'; readonly movement: LoudspeakerMovement | null }

export type Cause = WiringFault | Movement | { readonly kind: 'air'; readonly warmerC: number }

export interface Symptoms {
  readonly filters: FilterSet
  /** From the inputs to the ears, as it was measured. */
  readonly through: Plant
  /** The first gave the prediction. Any others were measured with it, and show how reflections follow the head. */
  readonly positions: readonly { readonly pose: Pose; readonly plant: Plant }[]
  readonly places: readonly Point[]
  readonly band: Band
}

/** Up to 5 kHz a millimetre and a tenth of a degree both show, and the search is four times as quick as at 48 kHz. */
const SEARCH_RATE_HZ = 12000
/** Resampling is exact up to this share of the rate. */
const EXACT_SHARE = 0.45
/** A mismatch this small leaves over 30 dB of separation, and needs no explanation. */
const NEGLIGIBLE_MISMATCH = 0.0005
/** The direct sound alone shows a movement if its four paths agree with one to within this. */
const LARGEST_MISFIT_M = 0.001
/**
 * Noise shifts the direct sound too, but by so little that such a movement would cause a thousandth of the mismatch or
 * so. A real one causes several tenths, and the reflections that move with it cause the rest.
 */
const LEAST_DIRECT_SHARE = 0.1
/** A cabin cools or warms by this much between a garage and the road. */
const AIR_SCAN_C = { reach: 40, step: 2 }

/** What is supposed of the plant, beside the stored positions. */
interface Supposition {
  readonly wiring?: WiringFault
  readonly warmerC?: number
  readonly moved?: {
    readonly position: number
    readonly cause: Movement
    readonly delaysS: PathMatrix<number>
  }
  readonly mismatch: number
}

interface Search extends Symptoms {
  readonly meter: MismatchMeter
}

/** Fitting a few numbers to noise removes less than a tenth of a mismatch, so this share tells two suppositions apart. */
const CLEAR_SHARE = 0.25
const isClearlyLess = (mismatch: number, other: number): boolean => mismatch < (1 - CLEAR_SHARE) * other

/**
 * Each kind of cause, and the share of the mismatch that it must remove. Other air explains nearly all or nothing,
 * and a head that moves forward can mimic some of it.
 */
const TRIALS = [
  { suppose: supposeWiring, share: CLEAR_SHARE },
  { suppose: supposeAir, share: 0.6 },
  { suppose: supposeMovement, share: CLEAR_SHARE },
]

/** The causes that the data bears out. There may be none, or several at once. */
export function likelyCauses(symptoms: Symptoms): Cause[] {
  const search = prepareSearch(symptoms)
  let known: Supposition = { mismatch: mismatchOf(search, {}) }
  for (let untried = TRIALS; known.mismatch > NEGLIGIBLE_MISMATCH;) {
    const before = known
    const believed = untried
      .map((trial) => ({ trial, outcome: trial.suppose(search, before) }))
      .filter(({ trial, outcome }) => outcome.mismatch < (1 - trial.share) * before.mismatch)
    if (believed.length === 0) break
    const best = leastBy(believed, ({ outcome }) => outcome.mismatch)
    known = best.outcome
    untried = untried.filter((trial) => trial !== best.trial)
  }
  const { wiring, warmerC, moved } = known
  const unexplained = !wiring && warmerC === undefined && known.mismatch > NEGLIGIBLE_MISMATCH
  const direct = !moved && unexplained ? directMovement(symptoms) : null
  const isLargeEnough = direct !== null && mismatchAfter(search, direct) > LEAST_DIRECT_SHARE * known.mismatch
  const movement = isLargeEnough ? headCause(search, direct) : moved?.cause
  const { severalMoved, isOutOfStep } = secondOpinion(search, known)
  const causes: (Cause | undefined)[] = [
    isOutOfStep ? undefined : wiring,
    severalMoved ? { kind: 'loudspeaker', movement: null } : movement,
    warmerC === undefined ? undefined : { kind: 'air', warmerC },
  ]
  return causes.filter((cause) => cause !== undefined).filter(isWorthTelling)
}

function isWorthTelling(cause: Cause): boolean {
  if (cause.kind === 'head') return describeMovement(cause.movement) !== ''
  return cause.kind !== 'loudspeaker' || !cause.movement || describeLoudspeakerMovement(cause.movement) !== ''
}

/** Before a pair, a shift of the head changes the arrivals just as one loudspeaker does by coming nearer. */
function headCause({ places }: Search, movement: HeadMovement, hasRival = false): Movement {
  const isShifted = describeMovement({ ...movement, yawDeg: null }) !== ''
  return { kind: 'head', movement, orLoudspeaker: hasRival || (places.length === 2 && isShifted) }
}

/**
 * Gives every loudspeaker delays of its own. That shows whether more than one thing has moved, and whether a
 * loudspeaker that seems silent is only out of step. A pair's four paths fit such delays whatever has happened.
 */
function secondOpinion(search: Search, known: Supposition): { severalMoved: boolean; isOutOfStep: boolean } {
  const { places, positions } = search
  const isSilent = known.wiring?.kind === 'silent'
  if (places.length === 2 || !(known.moved || isSilent)) return { severalMoved: false, isOutOfStep: false }
  const heard = { ...known, wiring: isSilent ? undefined : known.wiring }
  const seating = { places, pose: positions[known.moved?.position ?? 0].pose }
  const costOf = costOfDelays(search, heard, unwiredPlant(search, heard))
  const { cost } = fitLoudspeakers(seating, [...places.keys()], costOf)
  const unmoved = mismatchOf(search, { ...heard, moved: undefined })
  return {
    severalMoved: known.mismatch - cost > CLEAR_SHARE * Math.abs(unmoved - cost),
    isOutOfStep: isSilent && cost < known.mismatch,
  }
}

function costOfDelays(search: Search, { wiring }: Supposition, plant: PathSpectra) {
  return (delaysS: PathMatrix<number>): number =>
    search.meter.of(miswired(withDelays(search, plant, delaysS), wiring))
}

/** In a small space most of a movement's effect is in the reflections, but a pair's direct sound still shows it. */
function directMovement({ filters, through, positions, places }: Symptoms): HeadMovement | null {
  const [{ plant, pose }] = positions
  if (places.length > 2) return null
  const { misfitM, ...movement } = headDisplacement(plant, plantBehind(through, filters), { places, pose })
  return misfitM < LARGEST_MISFIT_M ? movement : null
}

/** The mismatch that a movement's delays would cause by themselves, in a measurement with no other fault. */
function mismatchAfter(search: Search, movement: HeadMovement): number {
  const { filters, band, places } = search
  const [{ plant, pose }] = search.positions
  const meter = mismatchMeter(convolvePaths(plant, filters), filters, lengthOf(plant), band)
  return meter.of(withDelays(search, spectraOf(plant, meter.size), delaysAfterS({ places, pose }, movement)))
}

function prepareSearch({ filters, through, positions, places, band }: Symptoms): Search {
  const rateHz = Math.min(through.sampleRateHz, Math.max(SEARCH_RATE_HZ, Math.round(8 * band.lowHz)))
  const lowered = {
    filters: resamplePaths(filters, rateHz),
    through: resamplePaths(through, rateHz),
    positions: positions.map(({ pose, plant }) => ({ pose, plant: resamplePaths(plant, rateHz) })),
    band: { lowHz: band.lowHz, highHz: Math.min(band.highHz, EXACT_SHARE * rateHz) },
  }
  const longest = Math.max(...lowered.positions.map(({ plant }) => lengthOf(plant)))
  return { ...lowered, places, meter: mismatchMeter(lowered.through, lowered.filters, longest, lowered.band) }
}

function mismatchOf(search: Search, supposed: Omit<Supposition, 'mismatch'>): number {
  return search.meter.of(miswired(unwiredPlant(search, supposed), supposed.wiring))
}

/** The supposed plant before any fault in the wiring. */
function unwiredPlant(search: Search, { warmerC = 0, moved }: Omit<Supposition, 'mismatch'>): PathSpectra {
  const { plant } = search.positions[moved?.position ?? 0]
  const spectra = spectraOf(warmedPlant(plant, warmerC), search.meter.size)
  return moved ? withDelays(search, spectra, moved.delaysS) : spectra
}

function withDelays({ through }: Search, plant: PathSpectra, delaysS: PathMatrix<number>): PathSpectra {
  return mapMatrix(plant, (path, from, to) =>
    delaysS[from][to] === 0 ? path : delayed(path, delaysS[from][to] * through.sampleRateHz),
  )
}

function miswired(plant: PathSpectra, fault?: WiringFault): PathSpectra {
  if (!fault) return plant
  if (fault.kind === 'ears-swapped') return plant.map((ears) => ears.toReversed())
  if (fault.kind === 'loudspeakers-swapped') {
    const [a, b] = fault.loudspeakers
    return plant.with(a, plant[b]).with(b, plant[a])
  }
  const faulty = plant[fault.loudspeaker].map((path) =>
    fault.kind === 'silent' ? emptySpectrum(fftSizeOf(path)) : negated(path),
  )
  return plant.with(fault.loudspeaker, faulty)
}

function supposeWiring(search: Search, known: Supposition): Supposition {
  const plant = unwiredPlant(search, known)
  const faults: WiringFault[] = [{ kind: 'ears-swapped' }]
  for (let loudspeaker = 0; loudspeaker < plant.length; loudspeaker++) {
    faults.push({ kind: 'reversed', loudspeaker }, { kind: 'silent', loudspeaker })
    for (let other = 0; other < loudspeaker; other++)
      faults.push({ kind: 'loudspeakers-swapped', loudspeakers: [other, loudspeaker] })
  }
  const trials = faults.map((wiring) => ({ wiring, mismatch: search.meter.of(miswired(plant, wiring)) }))
  return { ...known, ...leastBy(trials, ({ mismatch }) => mismatch) }
}

function supposeAir(search: Search, known: Supposition): Supposition {
  const { point, cost } = scanForLeast(([warmerC]) => mismatchOf(search, { ...known, warmerC }), [AIR_SCAN_C])
  return { ...known, warmerC: point[0], mismatch: cost }
}

/**
 * Of the head, or of one loudspeaker if that is clearly likelier. Delays describe only how the direct sound follows
 * the head, so its fit starts from the likeliest stored position.
 */
function supposeMovement(search: Search, known: Supposition): Supposition {
  const { meter, places, positions } = search
  const starts = positions.map(({ plant }, position) => {
    const spectra = spectraOf(warmedPlant(plant, known.warmerC ?? 0), meter.size)
    return { position, spectra, mismatch: meter.of(miswired(spectra, known.wiring)) }
  })
  const { position, spectra } = leastBy(starts, ({ mismatch }) => mismatch)
  const seating = { places, pose: positions[position].pose }
  const head = fitMovement(seating, costOfDelays(search, known, spectra))
  const unmoved = { places, pose: positions[0].pose }
  const costOfUnmoved = costOfDelays(search, known, starts[0].spectra)
  const rivals = places.map((_, row) => fitLoudspeakers(unmoved, [row], costOfUnmoved))
  const rival = leastBy(rivals, ({ cost }) => cost)
  // Before a pair, the two differ by less than a cabin's reflections blur, so the head stays wherever it fits at all.
  const headFitsPair = places.length === 2 && isClearlyLess(head.cost, known.mismatch)
  if (isClearlyLess(rival.cost, head.cost) && !headFitsPair) {
    const cause = { kind: 'loudspeaker', movement: rival.movements[0] } as const
    return { ...known, moved: { position: 0, cause, delaysS: rival.delaysS }, mismatch: rival.cost }
  }
  const hasRival = !isClearlyLess(head.cost, rival.cost)
  const cause = headCause(search, wholeMovement(unmoved.pose, seating.pose, head.movement), hasRival)
  const delaysS = delaysAfterS(seating, head.movement)
  return { ...known, moved: { position, cause, delaysS }, mismatch: head.cost }
}

/** From the first position to the one that the fit started from, and on by what it found. */
function wholeMovement(from: Pose, to: Pose, movement: HeadMovement): HeadMovement {
  const sum = (between: number, further: number | null): number | null =>
    between === 0 ? further : between + (further ?? 0)
  return {
    xM: sum(to.xM - from.xM, movement.xM),
    yM: sum(to.yM - from.yM, movement.yM),
    yawDeg: sum(wrapDegrees(to.yawDeg - from.yawDeg), movement.yawDeg),
  }
}
