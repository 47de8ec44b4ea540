import { defaultBand, requireBand } from '../../evaluation/indices'
import { type EarTarget, earTargetOf } from '../../evaluation/target'
import { Refusal } from '../../refusal'
import { peakOf } from '../../signal/audio'
import { dbToGain } from '../../signal/decibels'
import { fft, nextPowerOfTwo } from '../../signal/fft'
import { firstArrivalSample, GATE_FADE_SHARE, gatePaths } from '../../signal/gate'
import { smoothOverOctaves } from '../../signal/octave-smoothing'
import { onsetOf } from '../../signal/onset'
import type { PathSpectra } from '../../signal/path-spectra'
import { lengthOf, loudspeakerCount, mapMatrix, type PathMatrix, type Plant } from '../../signal/paths'
import { leadersOf, rolesOf, withUnusedDrivers } from '../../signal/role-proposal'
import { firstTwoRoles, type Role, ROLES, stereoSpectra } from '../../signal/roles'
import {
  type Band,
  binFrequencies,
  type Bins,
  binsIn,
  loudnessOf,
  powerOf,
  times,
} from '../../signal/spectrum'
import { bandShare } from '../fir/band-edges'
import type { DesignInput, DesignNote } from '../method'
import { checkEach, checkInBand, checkSides } from './plant-checks'
import { type Feed, feedsOf } from './stereo-feeds'
import { cancellablePart, driveShare, usableBandsOf } from './usable-bands'

/** Filters of 80 ms resolve 12 Hz, which is enough for the bass and for a small room's early reflections. */
const AUTOMATIC_LENGTH_S = 0.08
/** An automatic gate never cuts into the response of head and loudspeaker. */
const SHORTEST_GATE_MS = 10
/** This much is kept before the first arrival, for loudspeakers and converters that ring ahead of it. */
const LEAD_S = 0.005
/** A design holds about ten matrices of loudspeakers² × size / 2 numbers. At this limit they take some 1.5 GB. */
const MOST_MATRIX_ENTRIES = 2 ** 24

export interface BasicSettings extends Partial<Omit<EarTarget, 'curve'>> {
  readonly lowHz: number | null
  readonly highHz: number | null
  readonly taps: number | null
  readonly gateMs: number | null
  readonly maxLatencyMs?: number | null
  readonly balanceDb?: number
}

/** What every method starts from: automatic settings resolved, and the plants free of level and bulk delay. */
export interface PreparedPlants {
  readonly input: DesignInput
  readonly sampleRateHz: number
  readonly band: Band
  readonly taps: number
  readonly gateMs: number
  /** A transform size that holds filters and gated plant in series. */
  readonly size: number
  readonly frequenciesHz: Float64Array
  /** The first and last bin of the band at that size. */
  readonly bins: Bins
  /** How much each bin belongs to the band, from 0 to 1. */
  readonly share: Float64Array
  /** Each position, gated, with plain stereo's earlier direct sound at time zero and its direct paths at 0 dB. */
  readonly plants: readonly PathSpectra[]
  /** For each position, the sample that is time zero, and the gain that brought it to 0 dB. */
  readonly origins: readonly number[]
  readonly gains: readonly number[]
  /** When each loudspeaker's direct sound arrives at the nominal position. One of the leaders has 0. */
  readonly lagSamples: readonly number[]
  readonly roles: readonly Role[]
  /** The loudspeaker that times each side. */
  readonly leaders: readonly number[]
  /** How each loudspeaker plays plain stereo outside the band. */
  readonly feeds: readonly Feed[]
  readonly target: EarTarget
  /** By how much the right ear's microphone is known to read low. */
  readonly balanceDb: number
  /** Each loudspeaker's usable band, as it was given or else found. */
  readonly usableBands: readonly Band[]
  /** How far each loudspeaker may be driven at each bin, from 0 to 1. */
  readonly driveShares: readonly Float64Array[]
  /** What looks wrong with the plants. */
  readonly notes: readonly DesignNote[]
}

/** An automatic gate is `gateShare` of the filter length. */
export function preparePlants(input: DesignInput, settings: BasicSettings, gateShare = 1): PreparedPlants {
  const { positionNames } = input
  const [nominal] = input.plants
  const { sampleRateHz } = nominal
  const usual = defaultBand(sampleRateHz)
  const asked = { lowHz: settings.lowHz ?? usual.lowHz, highHz: settings.highHz ?? usual.highHz }
  requireBand(asked, sampleRateHz)
  const usualTaps = automaticTaps(sampleRateHz)
  const taps = settings.taps ?? usualTaps
  const longestMs = (1000 * Math.max(...input.plants.map(lengthOf))) / sampleRateHz
  const gateMs =
    settings.gateMs ??
    Math.min(longestMs, Math.max(SHORTEST_GATE_MS, (1000 * gateShare * taps) / sampleRateHz))
  const gateSamples = Math.round((Math.min(gateMs, longestMs) * sampleRateHz) / 1000)
  const size = nextPowerOfTwo(Math.max(taps + Math.max(taps, gateSamples), usualTaps))
  requireRoom(loudspeakerCount(nominal), size)
  function requireBins(band: Band, remedy: string): Bins {
    const bins = binsIn(band, size, sampleRateHz)
    if (bins.last > bins.first) return bins
    throw new Refusal(`The band from ${band.lowHz} to ${band.highHz} Hz is too narrow. ${remedy}`)
  }
  const askedBins = requireBins(asked, 'Widen it.')

  const roles = rolesOf({ ...input, plant: nominal })
  const leaders = leadersOf(nominal, roles)
  const origins = input.plants.map((plant) => originOf(plant, roles, leaders))
  const gated = input.plants.map((plant, index) => gatedSpectra(plant, gateMs, size, origins[index]))
  const gains = gated.map((spectra) => unitGain(stereoSpectra(spectra, roles), askedBins))
  const plants = gated.map((spectra, index) => amplify(spectra, gains[index]))
  const names = roles.map((_, speaker) => input.loudspeakers?.[speaker].name ?? `Loudspeaker ${speaker + 1}`)
  const wanted = withUnusedDrivers({ ...input, plant: nominal }, roles)
  const checkLevels = (plant: PathSpectra): DesignNote[] =>
    checkInBand(plant, asked, sampleRateHz, names, wanted)
  const notes = checkEach(plants, checkLevels, positionNames)
  notes.push(...checkEach(input.plants, (plant) => checkSides(plant, leaders), positionNames))
  const usableBands = usableBandsOf(plants[0], asked, sampleRateHz, input.loudspeakers)
  const band = cancellablePart(asked, usableBands, sampleRateHz)
  const bins = requireBins(band, 'That is all that two of the loudspeakers’ usable bands have in common.')
  if (band.lowHz !== asked.lowHz || band.highHz !== asked.highHz) {
    const message = `The band was narrowed to ${band.lowHz} to ${band.highHz} Hz, where at least two loudspeakers are usable.`
    notes.push({ severity: 'info', message })
  }
  const lags = directArrivals(nominal, roles).map((arrival) => arrival - origins[0])
  const maxLatency = ((settings.maxLatencyMs ?? Infinity) * sampleRateHz) / 1000
  // Filters cannot bring such a loudspeaker into step, and counting on it would spoil what the others can do.
  const outOfReach = lags.map(
    (lag, speaker) => !leaders.includes(speaker) && (lag > maxLatency || Math.abs(lag) > taps / 2),
  )
  notes.push(...names.filter((_, speaker) => outOfReach[speaker]).map(outOfReachNote))
  const share = bandShare(band, size, sampleRateHz)
  const driveShares = usableBands.map((usable) => driveShare(usable, size, sampleRateHz))
  return {
    input,
    sampleRateHz,
    band,
    taps,
    gateMs,
    size,
    frequenciesHz: binFrequencies(size, sampleRateHz),
    bins,
    share,
    plants,
    origins,
    gains,
    lagSamples: lags.map((lag, speaker) => (outOfReach[speaker] ? 0 : lag)),
    usableBands,
    driveShares: driveShares.map((each, speaker) => (outOfReach[speaker] ? times(each, 0) : each)),
    roles,
    leaders,
    feeds: feedsOf({ plant: plants[0], roles, lags, driveShares, share, sampleRateHz }),
    target: earTargetOf({ ...settings }, input.target),
    balanceDb: settings.balanceDb ?? 0,
    notes,
  }
}

/**
 * Puts other plants in the place of those of `prepared`, as for another pose of a bank. They get the time origin and
 * the gain of its nominal plant, and so must share its time base: filters for neighbouring poses can then be mixed.
 */
export function withOtherPlants(prepared: PreparedPlants, plants: readonly Plant[]): PreparedPlants {
  const { input, origins, gains } = prepared
  return {
    ...prepared,
    input: { ...input, plants, weights: undefined, positionNames: undefined },
    plants: plants.map((plant) => preparedPart(prepared, 0, plant)),
    origins: plants.map(() => origins[0]),
    gains: plants.map(() => gains[0]),
  }
}

/** The spectra of a part of one position's plant, such as its direct sound, prepared just as that plant is. */
export function preparedPart(
  { gateMs, size, origins, gains }: PreparedPlants,
  index: number,
  part: Plant,
): PathSpectra {
  return amplify(gatedSpectra(part, gateMs, size, origins[index]), gains[index])
}

/** The power of each path's tail, which the gate hides from a design, at each bin. It cannot be cancelled. */
export function tailPowers(
  plant: Plant,
  { gateMs, size, sampleRateHz, frequenciesHz }: PreparedPlants,
): PathMatrix<Float64Array> {
  const start = firstArrivalSample(plant) + Math.round(((1 - GATE_FADE_SHARE) * gateMs * sampleRateHz) / 1000)
  return mapMatrix(plant.paths, (samples) =>
    smoothOverOctaves(frequenciesHz, powerOf(fft(samples.subarray(start), size)), 1 / 3),
  )
}

function outOfReachNote(name: string): DesignNote {
  const message =
    `${name} does not help to cancel, because its sound arrives further from the others' than these filters can make up. ` +
    'Raise the latency limit or the filter length.'
  return { severity: 'warning', message }
}

export function automaticTaps(sampleRateHz: number): number {
  return nextPowerOfTwo(AUTOMATIC_LENGTH_S * sampleRateHz)
}

function requireRoom(loudspeakers: number, size: number): void {
  if (loudspeakers ** 2 * size > MOST_MATRIX_ENTRIES) {
    throw new Refusal(
      `With ${loudspeakers} loudspeakers, filters and gate this long would need too much memory. Shorten them to ` +
        `${nextPowerOfTwo(MOST_MATRIX_ENTRIES / loudspeakers ** 2 + 1) / 4} samples each, or use fewer loudspeakers.`,
    )
  }
}

/** Where each loudspeaker first comes within 6 dB of its peak: at the ear of its side, or else at the louder one. */
function directArrivals({ paths }: Plant, roles: readonly Role[]): number[] {
  return paths.map((ears, speaker) => {
    const side = ROLES.indexOf(roles[speaker])
    return onsetOf([ears[side < 2 ? side : Number(peakOf(ears[1]) > peakOf(ears[0]))]], 1 / 2)
  })
}

/** The sample at which plain stereo reaches the listener, which is time zero in a prepared plant. */
function originOf(plant: Plant, roles: readonly Role[], leaders: readonly number[]): number {
  const arrivals = directArrivals(plant, roles)
  return Math.min(...leaders.map((speaker) => arrivals[speaker]))
}

/** The spectra of a pair, prepared with a gate of their own. */
export function normalisedSpectra(pair: Plant, gateMs: number, { size, bins }: PreparedPlants): PathSpectra {
  const spectra = gatedSpectra(pair, gateMs, size, originOf(pair, firstTwoRoles(2), [0, 1]))
  return amplify(spectra, unitGain(spectra, bins))
}

/** The spectra have time zero at sample `origin`. */
function gatedSpectra(plant: Plant, gateMs: number, size: number, origin: number): PathSpectra {
  const start = Math.max(0, firstArrivalSample(plant) - Math.round(LEAD_S * plant.sampleRateHz))
  return mapMatrix(gatePaths(plant, gateMs).paths, (samples) => {
    const turned = new Float64Array(size)
    for (let n = start; n < samples.length; n++) turned[(n - origin) & (size - 1)] += samples[n]
    return fft(turned, size)
  })
}

function unitGain(stereo: PathSpectra, bins: Bins): number {
  return dbToGain(-stereoLoudnessDb(stereo, bins))
}

/** The loudness of plain stereo, which runs from the two inputs to the ears. */
export function stereoLoudnessDb(stereo: PathSpectra, bins: Bins): number {
  return loudnessOf([stereo[0][0], stereo[1][1]].map(powerOf), bins)
}

/** Scales the spectra in place, and returns them. */
function amplify(spectra: PathSpectra, gain: number): PathSpectra {
  for (const part of spectra.flat().flatMap(({ re, im }) => [re, im])) {
    for (let k = 0; k < part.length; k++) part[k] *= gain
  }
  return spectra
}
