import { plantName } from '../../evaluation/observation'
import { concerning, Refusal } from '../../refusal'
import { energyOf } from '../../signal/audio'
import { powerToDb } from '../../signal/decibels'
import { fftSizeOf } from '../../signal/fft'
import { type PathSpectra, singularValues } from '../../signal/path-spectra'
import {
  loudspeakerCount,
  mapMatrix,
  pathNames,
  type Plant,
  requireSignal,
  selectLoudspeakers,
} from '../../signal/paths'
import { type Role, ROLES } from '../../signal/roles'
import { looksSwapped } from '../../signal/sidedness'
import { type Band, bandMean, binsIn, powerOf } from '../../signal/spectrum'
import { leastBy, sumOf } from '../../signal/statistics'
import { perSide } from '../algebra/loudspeaker-vectors'
import type { DesignNote } from '../method'

/** Real heads stay below 40 dB even in the bass; a copied channel lies far above this. */
const SINGULAR_CONDITION_DB = 60
/** A side that is this much weaker than the other holds noise alone. No seat explains even half as much. */
const DEAD_DB = 40
const WEAK_DB = DEAD_DB / 2

/** Runs `check` on each position. A refusal says which one is meant, and so does a note unless they all have it. */
export function checkEach<T>(
  positions: readonly T[],
  check: (position: T) => DesignNote[],
  names?: readonly string[],
): DesignNote[] {
  if (positions.length === 1) return check(positions[0])
  const found = positions.map((position, index) => concerning(plantName(index, names), () => check(position)))
  const isCommon = ({ message }: DesignNote): boolean =>
    found.every((notes) => notes.some((note) => note.message === message))
  const own = found.flatMap((notes, index) =>
    notes
      .filter((note) => !isCommon(note))
      .map((note) => ({ ...note, message: `${plantName(index, names)}: ${note.message}` })),
  )
  return [...found[0].filter(isCommon), ...own]
}

/** `names` are those of the positions. */
export function requirePlants(plants: readonly Plant[], names?: readonly string[]): void {
  if (plants.length === 0) throw new Refusal('A design needs at least one measured position; found none.')
  requireOneRate(plants, names)
  const [nominal] = plants
  const check = (plant: Plant): DesignNote[] => {
    const [count, expected] = [plant, nominal].map(loudspeakerCount)
    if (count !== expected) {
      throw new Refusal(`Expected ${expected} loudspeakers, as at the nominal position; found ${count}.`)
    }
    requireSignal(plant)
    for (const side of [0, 1]) {
      if (energyOf(plant.paths[side][side]) > 0) continue
      const name = pathNames(plant)[3 * side]
      throw new Refusal(`Path ${name} is silent. Check that loudspeaker and that ear, and measure again.`)
    }
    return []
  }
  checkEach(plants, check, names)
}

/** Names the positions that differ from most, since those are the ones to measure again. */
function requireOneRate(plants: readonly Plant[], names?: readonly string[]): void {
  const rates = plants.map(({ sampleRateHz }) => sampleRateHz)
  const countOf = (rate: number): number => rates.filter((each) => each === rate).length
  const usual = leastBy(rates, (rate) => -countOf(rate))
  const odd = rates.flatMap((rate, index) =>
    rate === usual ? [] : `“${plantName(index, names)}” is at ${rate} Hz`,
  )
  if (odd.length === 0) return
  throw new Refusal(
    `The plants must have one sample rate; found ${[...new Set(rates)].join(' Hz and ')} Hz. ${odd.join(', and ')}. ` +
      `Measure ${odd.length === 1 ? 'that position' : 'those positions'} again at ${usual} Hz.`,
  )
}

/** Refuses a plant that cannot be inverted in the band, and warns of a weak ear or loudspeaker, by its name. */
export function checkInBand(
  plant: PathSpectra,
  band: Band,
  sampleRateHz: number,
  names: readonly string[],
  roles: readonly Role[],
): DesignNote[] {
  const bins = binsIn(band, fftSizeOf(plant[0][0]), sampleRateHz)
  const means = mapMatrix(plant, (path) => bandMean(powerOf(path), bins))
  const loudspeakers = means.map(sumOf)
  const sides = perSide((side) => sumOf(loudspeakers.filter((_, speaker) => roles[speaker] === ROLES[side])))
  const ears = perSide((ear) => sumOf(means.map((row) => row[ear])))
  const remedy = 'Check its cable and gain, and that the gate lets its sound in.'
  const messages: string[] = []
  for (const [part, [left, right]] of Object.entries({ loudspeaker: sides, ear: ears })) {
    const gapDb = Math.abs(powerToDb(left / right))
    const found = `The ${left < right ? 'left' : 'right'} ${part} is ${gapDb.toFixed(0)} dB weaker than the other`
    if (gapDb > DEAD_DB) throw new Refusal(`${found}, as good as silent. ${remedy}`)
    if (gapDb > WEAK_DB) messages.push(`${found}. ${remedy}`)
  }
  // A design can do without any loudspeaker but plain stereo's, so a dead one is only reported.
  loudspeakers.forEach((power, speaker) => {
    if (roles[speaker] !== 'neither' || powerToDb(power / Math.max(...loudspeakers)) > -DEAD_DB) return
    messages.push(`${names[speaker]} is as good as silent in the band, and adds nothing. ${remedy}`)
  })
  requireInvertible(plant, band, sampleRateHz)
  return messages.map((message) => ({ severity: 'warning', message }))
}

export function checkSides(plant: Plant, leaders: readonly number[]): DesignNote[] {
  const message =
    'The left and the right loudspeaker reach the far ear sooner and louder than the near one. Check that left and ' +
    'right are not swapped, and that the paths are in the order LL, LR, RL, RR.'
  return looksSwapped(selectLoudspeakers(plant, leaders)) ? [{ severity: 'warning', message }] : []
}

export function requireInvertible(plant: PathSpectra, band: Band, sampleRateHz: number): void {
  const { first, last } = binsIn(band, fftSizeOf(plant[0][0]), sampleRateHz)
  const { largest, smallest } = singularValues(plant)
  let inverseCondition = 0
  for (let k = first; k <= last; k++) if (largest[k] > 0) inverseCondition += (smallest[k] / largest[k]) ** 2
  if (-powerToDb(inverseCondition / (last - first + 1)) > SINGULAR_CONDITION_DB) {
    throw new Refusal(
      `The plant is singular: its condition number is above ${SINGULAR_CONDITION_DB} dB across the band, so no ` +
        'filter can tell the ears apart. Check that two different loudspeakers played and two different ears ' +
        'were recorded, and that the gate lets both loudspeakers in.',
    )
  }
}
