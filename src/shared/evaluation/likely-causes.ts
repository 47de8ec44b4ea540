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
import { headDisplacement } from './head-displacement'
import { delaysAfterS, describeMovement, fitMovement, type HeadMovement } from './head-movement'
import { type MismatchMeter, mismatchMeter } from './mismatch'
import { plantBehind } from './plant-behind'
import { scanForLeast } from './scan'

/** Loudspeakers count from 0, in the order of the plant's rows. */
export type WiringFault =
  | { readonly kind: 'ears-swapped' }
  | { readonly kind: 'loudspeakers-swapped'; readonly loudspeakers: readonly [number, number] }
  | { readonly kind: 'reversed' | 'silent'; readonly loudspeaker: number }

export type Cause =
  | WiringFault
  | { readonly kind: 'head'; readonly movement: HeadMovement }
  | { readonly kind: 'air'; readonly warmerC: number }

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
  readonly head?: {
    readonly position: number
    readonly movement: HeadMovement
    readonly delaysS: PathMatrix<number>
  }
  readonly mismatch: number
}

interface Search extends Symptoms {
  readonly meter: MismatchMeter
}

/**
 * Each kind of cause, and the share of the mismatch that it must remove. Fitting a few numbers to noise removes less
 * than a tenth. Other air explains nearly all or nothing, and a head that moves forward can mimic some of it.
 */
const TRIALS = [
  { suppose: supposeWiring, share: 0.25 },
  { suppose: supposeAir, share: 0.6 },
  { suppose: supposeMovement, share: 0.25 },
]

/** The causes that the data bears out. There may be none, or several at once. */
export function likelyCauses(symptoms: Symptoms): Cause[] {
  const search = prepareSearch(symptoms)
  let known: Supposition = { mismatch: search.meter.of(unwiredPlant(search, {})) }
  for (let untried = TRIALS; known.mismatch > NEGLIGIBLE_MISMATCH;) {
    const before = known
    const believed = untried
      .map((trial) => ({ trial, outcome: trial.suppose(search, before) }))
      .filter(({ trial, outcome }) => outcome.mismatch < (1 - trial.share) * before.mismatch)
    if (believed.length === 0) break
    const best = leastOf(believed, ({ outcome }) => outcome.mismatch)
    known = best.outcome
    untried = untried.filter((trial) => trial !== best.trial)
  }
  const { wiring, warmerC, head } = known
  const unexplained = !wiring && warmerC === undefined && known.mismatch > NEGLIGIBLE_MISMATCH
  const direct = !head && unexplained ? directMovement(symptoms) : null
  const isLargeEnough = direct !== null && mismatchAfter(search, direct) > LEAST_DIRECT_SHARE * known.mismatch
  const movement = head ? wholeMovement(symptoms.positions, head) : isLargeEnough && direct
  const causes: (Cause | undefined)[] = [
    wiring,
    movement && describeMovement(movement) ? { kind: 'head', movement } : undefined,
    warmerC === undefined ? undefined : { kind: 'air', warmerC },
  ]
  return causes.filter((cause) => cause !== undefined)
}

/** In a small space most of a movement's effect is in the reflections, but a pair's direct sound still shows it. */
function directMovement({
  filters,
  through,
  positions: [{ plant, pose }],
  places,
}: Symptoms): HeadMovement | null {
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

function leastOf<T>(items: readonly T[], costOf: (item: T) => number): T {
  return items.reduce((best, item) => (costOf(item) < costOf(best) ? item : best))
}

/** The supposed plant before any fault in the wiring. */
function unwiredPlant(search: Search, { warmerC = 0, head }: Omit<Supposition, 'mismatch'>): PathSpectra {
  const spectra = spectraOf(
    warmedPlant(search.positions[head?.position ?? 0].plant, warmerC),
    search.meter.size,
  )
  return head ? withDelays(search, spectra, head.delaysS) : spectra
}

function withDelays({ through }: Search, plant: PathSpectra, delaysS: PathMatrix<number>): PathSpectra {
  return mapMatrix(plant, (path, from, to) => delayed(path, delaysS[from][to] * through.sampleRateHz))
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
  const trials = faults.map((wiring) => ({
    ...known,
    wiring,
    mismatch: search.meter.of(miswired(plant, wiring)),
  }))
  return leastOf(trials, ({ mismatch }) => mismatch)
}

function supposeAir(search: Search, known: Supposition): Supposition {
  const { point, cost } = scanForLeast(
    ([warmerC]) => search.meter.of(miswired(unwiredPlant(search, { ...known, warmerC }), known.wiring)),
    [AIR_SCAN_C],
  )
  return { ...known, warmerC: point[0], mismatch: cost }
}

/** Delays describe only how the direct sound follows the head, so the fit starts from the likeliest stored position. */
function supposeMovement(search: Search, known: Supposition): Supposition {
  const { meter, places, positions } = search
  const starts = positions.map(({ plant }, position) => {
    const spectra = spectraOf(warmedPlant(plant, known.warmerC ?? 0), meter.size)
    return { position, spectra, mismatch: meter.of(miswired(spectra, known.wiring)) }
  })
  const { position, spectra } = leastOf(starts, ({ mismatch }) => mismatch)
  const seating = { places, pose: positions[position].pose }
  const { movement, cost } = fitMovement(seating, (delaysS) =>
    meter.of(miswired(withDelays(search, spectra, delaysS), known.wiring)),
  )
  return { ...known, head: { position, movement, delaysS: delaysAfterS(seating, movement) }, mismatch: cost }
}

/** From the first position to the one that the fit started from, and on by what it found. */
function wholeMovement(
  positions: Symptoms['positions'],
  { position, movement }: NonNullable<Supposition['head']>,
): HeadMovement {
  const [from, to] = [positions[0].pose, positions[position].pose]
  const sum = (between: number, further: number | null): number | null =>
    between === 0 ? further : between + (further ?? 0)
  return {
    xM: sum(to.xM - from.xM, movement.xM),
    yM: sum(to.yM - from.yM, movement.yM),
    yawDeg: sum(wrapDegrees(to.yawDeg - from.yawDeg), movement.yawDeg),
  }
}
