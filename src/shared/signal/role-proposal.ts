// Finds which loudspeakers are plain stereo's, from their responses and places. Each side gets its first loudspeaker,
// and then every other one that brings a range of frequencies which the side lacks.
import { distanceBetween, NOMINAL_POSE, type Point } from '../geometry'
import { remembered } from '../remembered'
import { energyOf } from './audio'
import { powerToDb } from './decibels'
import { fft, nextPowerOfTwo } from './fft'
import { onsetOf } from './onset'
import type { Plant } from './paths'
import { type DescribedLoudspeaker, driversOf, firstTwoRoles, type Role, ROLES } from './roles'
import { directSound, lagAcrossHead } from './sidedness'
import { powerOf } from './spectrum'
import { added, leastBy } from './statistics'
import { thirdOctaveCentresHz, thirdOctaveMeans } from './third-octaves'

/** A plant with what is known of its loudspeakers. An observation is one. */
export interface DescribedPlant {
  readonly plant: Plant
  readonly loudspeakers?: readonly DescribedLoudspeaker[]
  readonly places?: readonly Point[] | null
}

/** This much of a response resolves the lowest band, and leaves out the noise of a long tail. */
const HEARD_SECONDS = 0.15
/** Bands this wide bridge the notches of pinna and room. */
const OCTAVES = 2 / 3
/** Further below its own peak, a loudspeaker's level may be that of the noise. */
const OWN_RANGE_DB = 25
/** Direction alone puts up to about 12 dB between like loudspeakers at some frequency, but never this much. */
const UNLIKE_DB = 15
/** A driver for one part of the spectrum is wanted where it is this much stronger than the side so far. */
const WANTED_DB = 10
/** A woofer, which has nothing above this frequency, is never there only to cancel. Gentle slopes leave it little to add. */
const WOOFER = { aboveHz: 2000, wantedDb: 3 }
/** Beyond this range, a full-range loudspeaker that merely reaches further than another is not wanted. */
const MAIN_RANGE = { lowHz: 100, highHz: 8000 }
/** A woofer may well fall by the first figure above this frequency, so that makes a subwoofer only of one with no twin. */
const SUBWOOFER = { aboveHz: 240, loneDb: 10, surelyDb: 20 }
/** A loudspeaker 30° to the side is about 5 dB louder at the near ear, and 0.3 ms sooner. The three clues are added. */
const LEFTNESS = { dbPerMs: 10, dbOfPlace: 5, sidedDb: 1.5 }
/** The ears' time difference is read below this frequency, where a tweeter has nothing to show. */
const TIMED_BELOW_HZ = 600

interface Heard {
  /** At both ears together, in each third octave. */
  readonly powers: Float64Array
  readonly leftnessDb: number
}

const heardIn = remembered(({ paths, sampleRateHz }: Plant): readonly Heard[] => {
  const size = nextPowerOfTwo(HEARD_SECONDS * sampleRateHz)
  return paths.map((ears) => {
    const start = Math.max(0, onsetOf(ears) - size / 16)
    const power = added(ears.map((path) => powerOf(fft(path.subarray(start, start + size), size))))
    const powers = Float64Array.from(thirdOctaveMeans(power, sampleRateHz, OCTAVES))
    const [left, right] = directSound(ears, sampleRateHz)
    const isTimed = fallDb(powers, sampleRateHz, (hz) => hz < TIMED_BELOW_HZ) < OWN_RANGE_DB
    const leadMs = isTimed ? (1000 * lagAcrossHead(left, right, sampleRateHz).lagSamples) / sampleRateHz : 0
    const louderDb = powerToDb(energyOf(left)) - powerToDb(energyOf(right))
    return { powers, leftnessDb: louderDb + LEFTNESS.dbPerMs * leadMs }
  })
}, new WeakMap())

/** How far the strongest of some bands lies below the strongest of all. */
function fallDb(powers: Float64Array, sampleRateHz: number, isChosen: (hz: number) => boolean): number {
  const centresHz = thirdOctaveCentresHz(sampleRateHz)
  const chosen = powers.filter((_, band) => isChosen(centresHz[band]))
  return powerToDb(Math.max(...powers)) - powerToDb(Math.max(0, ...chosen))
}

/** The most by which `own` exceeds `others` in its own range. Being louder throughout does not count. */
function excessDb(own: Float64Array, others: Float64Array, counts?: (band: number) => boolean): number {
  const peakDb = powerToDb(Math.max(...own))
  const louderDb = Math.max(0, peakDb - powerToDb(Math.max(...others)))
  const excesses = Array.from(own, (power, band) =>
    (counts?.(band) ?? true) && powerToDb(power) > peakDb - OWN_RANGE_DB
      ? powerToDb(power) - powerToDb(others[band]) - louderDb
      : -Infinity,
  )
  return Math.max(...excesses)
}

function areAlike(a: Heard, b: Heard): boolean {
  return Math.max(excessDb(a.powers, b.powers), excessDb(b.powers, a.powers)) < UNLIKE_DB
}

function bringsRange(own: Heard, side: readonly Heard[], sampleRateHz: number): boolean {
  if (side.length === 0) return true
  if (side.some((driver) => areAlike(driver, own))) return false
  const { powers } = own
  const others = added(side.map((each) => each.powers))
  if (fallDb(powers, sampleRateHz, (hz) => hz > WOOFER.aboveHz) > OWN_RANGE_DB)
    return excessDb(powers, others) > WOOFER.wantedDb
  if (excessDb(others, powers) > UNLIKE_DB) return excessDb(powers, others) > WANTED_DB
  const centresHz = thirdOctaveCentresHz(sampleRateHz)
  const isMain = (band: number): boolean =>
    centresHz[band] >= MAIN_RANGE.lowHz && centresHz[band] <= MAIN_RANGE.highHz
  return excessDb(powers, others, isMain) > UNLIKE_DB
}

/** Gives a role to those of the `free` loudspeakers that plain stereo needs beside the ones that have one. */
function completed(
  { plant, places }: DescribedPlant,
  start: readonly Role[],
  free: readonly number[],
): Role[] {
  const { sampleRateHz } = plant
  const heard = heardIn(plant)
  const peaksDb = heard.map(({ powers }) => powerToDb(Math.max(...powers)))
  const isSubwoofer = (speaker: number): boolean => {
    const fall = fallDb(heard[speaker].powers, sampleRateHz, (hz) => hz > SUBWOOFER.aboveHz)
    const isLone = heard.every((other, n) => n === speaker || !areAlike(other, heard[speaker]))
    // The rumble that a dead loudspeaker's sweeps leave has no treble either.
    const isHeard = peaksDb[speaker] > Math.max(...peaksDb) - OWN_RANGE_DB
    return isHeard && fall > (isLone ? SUBWOOFER.loneDb : SUBWOOFER.surelyDb)
  }
  const roles = start.map((role, speaker) => (free.includes(speaker) && isSubwoofer(speaker) ? 'both' : role))
  const mains = free.filter((speaker) => roles[speaker] === 'neither')

  const leftness = heard.map(({ leftnessDb }, speaker) => {
    const place = places?.[speaker]
    const sine = place ? place.yM / (distanceBetween(place, NOMINAL_POSE) || 1) : 0
    return leftnessDb + LEFTNESS.dbOfPlace * sine
  })
  // Unequal microphones and a turned head shift all loudspeakers alike.
  const ofMains = leftness.filter((_, speaker) => !isSubwoofer(speaker))
  const middle = (Math.max(...ofMains) + Math.min(...ofMains)) / 2
  const sideOf = (speaker: number): number | null =>
    Math.abs(leftness[speaker] - middle) < LEFTNESS.sidedDb ? null : Number(leftness[speaker] < middle)

  const [first, second] = mains
  const isUntouched = start.every((role) => role === 'neither')
  if (isUntouched && mains.length >= 2 && areAlike(heard[first], heard[second])) {
    const isInOrder = leftness[first] > leftness[second] || (sideOf(first) ?? sideOf(second)) === null
    if (isInOrder) [roles[first], roles[second]] = ROLES
  }
  const open = mains.filter((speaker) => roles[speaker] === 'neither')
  for (const side of [0, 1]) {
    const candidates = [side, null].flatMap((wanted) => open.filter((speaker) => sideOf(speaker) === wanted))
    for (const speaker of candidates) {
      const playing = driversOf(roles, side).map((driver) => heard[driver])
      if (bringsRange(heard[speaker], playing, sampleRateHz))
        roles[speaker] = roles[speaker] === 'neither' ? ROLES[side] : 'both'
    }
  }
  return roles
}

const hasBothSides = (roles: readonly Role[]): boolean => roles.includes('left') && roles.includes('right')

/** The roles that the user gave, and proposed ones for the rest. The two of a pair are always left and right. */
export function rolesOf(described: DescribedPlant): Role[] {
  const { plant, loudspeakers } = described
  const usual = firstTwoRoles(plant.paths.length)
  if (usual.length === 2) return usual
  const proposedAmong = (free: readonly number[]): Role[] => {
    const roles = completed(described, Array<Role>(usual.length).fill('neither'), free)
    // Two that merely look swapped are left as they are listed, so that the warning about their wiring stands.
    const isFirstTwo = roles.every((role, speaker) => (role === 'neither') === speaker >= 2)
    return isFirstTwo || !hasBothSides(roles) ? usual : roles
  }
  const all = [...usual.keys()]
  const given = all.map((speaker) => loudspeakers?.[speaker].role)
  const proposed = proposedAmong(all.filter((speaker) => given[speaker] !== 'neither'))
  const roles = proposed.map((role, speaker) => given[speaker] ?? role)
  // Roles that were given for a larger system may leave a part of it with no left or no right.
  return hasBothSides(roles) ? roles : proposedAmong(all)
}

/** The roles, and one more for each loudspeaker that has none although plain stereo lacks its range. */
export function withUnusedDrivers(described: DescribedPlant, roles: readonly Role[]): readonly Role[] {
  const free = [...roles.keys()].filter((speaker) => roles[speaker] === 'neither')
  return free.length === 0 ? roles : completed(described, roles, free)
}

/** Hearing takes its sense of time and place mostly from this range. */
const LEADING_RANGE = { lowHz: 400, highHz: 2000 }

/** For the left and the right, the loudspeaker that stands for that side: the strongest in the midrange. */
export function leadersOf(plant: Plant, roles: readonly Role[]): number[] {
  const centresHz = thirdOctaveCentresHz(plant.sampleRateHz)
  const strength = (speaker: number): number =>
    heardIn(plant)[speaker].powers.reduce((sum, power, band) => {
      const isInside = centresHz[band] >= LEADING_RANGE.lowHz && centresHz[band] <= LEADING_RANGE.highHz
      return isInside ? sum + Math.sqrt(power) : sum
    }, 0)
  return [0, 1].map((side) => {
    const own = [...roles.keys()].filter((speaker) => roles[speaker] === ROLES[side])
    return leastBy(own, (speaker) => -strength(speaker))
  })
}

/** A tweeter has no bass to be timed by, and a woofer's sound starts too slowly to be told from its reflections. */
export function showsDirection(plant: Plant, speaker: number): boolean {
  const { powers } = heardIn(plant)[speaker]
  const ranges = [(hz: number) => hz < TIMED_BELOW_HZ, (hz: number) => hz > 2 * TIMED_BELOW_HZ]
  return ranges.every((isChosen) => fallDb(powers, plant.sampleRateHz, isChosen) < OWN_RANGE_DB)
}
