import { defaultBand, requireBand } from '../../evaluation/indices'
import { Refusal } from '../../refusal'
import { peakOf } from '../../signal/audio'
import { dbToGain } from '../../signal/decibels'
import { fft, nextPowerOfTwo, type Spectrum } from '../../signal/fft'
import { firstArrivalSample, GATE_FADE_SHARE, gatePaths } from '../../signal/gate'
import { smoothOverOctaves } from '../../signal/octave-smoothing'
import { onsetOf } from '../../signal/onset'
import type { PathSpectra } from '../../signal/path-spectra'
import { lengthOf, loudspeakerCount, mapMatrix, type PathMatrix, type Plant } from '../../signal/paths'
import { type Band, binFrequencies, binsIn, powerOf } from '../../signal/spectrum'
import { type Bins, loudnessOf } from '../../signal/bin-algebra'
import { bandShare } from '../fir/band-edges'
import type { DesignInput, DesignNote } from '../method'
import { checkEach, checkInBand, checkSides } from './plant-checks'
import { cancellablePart, driveShare, findUsableBands } from './usable-bands'

/** Filters of 80 ms resolve 12 Hz, which is enough for the bass and for a small room's early reflections. */
const AUTOMATIC_LENGTH_S = 0.08
/** An automatic gate never cuts into the response of head and loudspeaker. */
const SHORTEST_GATE_MS = 10
/** This much is kept before the first arrival, for loudspeakers and converters that ring ahead of it. */
const LEAD_S = 0.005
/** A design holds about ten matrices of loudspeakers² × size / 2 numbers. At this limit they take some 1.5 GB. */
const MOST_MATRIX_ENTRIES = 2 ** 24

export interface BasicSettings {
  readonly lowHz: number | null
  readonly highHz: number | null
  readonly taps: number | null
  readonly gateMs: number | null
  readonly maxLatencyMs?: number | null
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
  /** The first and last bin of the band at that size. */
  readonly bins: Bins
  /** How much each bin belongs to the band, from 0 to 1. */
  readonly share: Float64Array
  /** Each position, gated, with the main pair's earlier direct sound at time zero and its direct paths at 0 dB. */
  readonly plants: readonly PathSpectra[]
  /** For each position, the sample that is time zero, and the gain that brought it to 0 dB. */
  readonly origins: readonly number[]
  readonly gains: readonly number[]
  /** When each loudspeaker's direct sound arrives at the nominal position. One of the main pair has 0. */
  readonly lagSamples: readonly number[]
  /** Each loudspeaker's usable band, as it was given or else found. */
  readonly usableBands: readonly Band[]
  /** How far each loudspeaker may be driven at each bin, from 0 to 1. */
  readonly driveShares: readonly Float64Array[]
  /** What looks wrong with the plants. */
  readonly notes: readonly DesignNote[]
}

/** An automatic gate is `gateShare` of the filter length. */
export function preparePlants(input: DesignInput, settings: BasicSettings, gateShare = 1): PreparedPlants {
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
  requireBins(asked, size, sampleRateHz, 'Widen it.')

  const origins = input.plants.map(originOf)
  const gated = input.plants.map((plant, index) => gatedSpectra(plant, gateMs, size, origins[index]))
  const gains = gated.map((spectra) => unitGain(spectra, binsIn(asked, size, sampleRateHz)))
  const plants = gated.map((spectra, index) => amplify(spectra, gains[index]))
  const names = nominal.paths.map(
    (_, speaker) => input.loudspeakers?.[speaker].name ?? `Loudspeaker ${speaker + 1}`,
  )
  const notes = checkEach(
    plants,
    (plant) => checkInBand(plant, asked, sampleRateHz, names),
    input.positionNames,
  )
  notes.push(...checkEach(input.plants, checkSides, input.positionNames))
  const usableBands = findUsableBands(plants[0], asked, sampleRateHz).map((found, speaker) => {
    const { lowHz, highHz } = input.loudspeakers?.[speaker].band ?? found
    return { lowHz, highHz: Math.min(highHz, sampleRateHz / 2) }
  })
  const band = cancellablePart(asked, usableBands, sampleRateHz)
  requireBins(
    band,
    size,
    sampleRateHz,
    'That is all that two of the loudspeakers’ usable bands have in common.',
  )
  if (band.lowHz !== asked.lowHz || band.highHz !== asked.highHz) {
    const message = `The band was narrowed to ${band.lowHz} to ${band.highHz} Hz, where at least two loudspeakers are usable.`
    notes.push({ severity: 'info', message })
  }
  const lags = directArrivals(nominal).map((arrival, _, [left, right]) => arrival - Math.min(left, right))
  const maxLatency = ((settings.maxLatencyMs ?? Infinity) * sampleRateHz) / 1000
  // Filters cannot bring such a loudspeaker into step, and counting on it would spoil what the others can do.
  const outOfReach = lags.map(
    (lag, speaker) => speaker >= 2 && (lag > maxLatency || Math.abs(lag) > taps / 2),
  )
  notes.push(
    ...names.filter((_, speaker) => outOfReach[speaker]).map(outOfReachNote),
    ...bassNotes(usableBands, band),
  )
  return {
    input,
    sampleRateHz,
    band,
    taps,
    gateMs,
    size,
    bins: binsIn(band, size, sampleRateHz),
    share: bandShare(band, size, sampleRateHz),
    plants,
    origins,
    gains,
    lagSamples: lags.map((lag, speaker) => (outOfReach[speaker] ? 0 : lag)),
    usableBands,
    driveShares: usableBands.map((usable, speaker) =>
      outOfReach[speaker] ? new Float64Array(size / 2 + 1) : driveShare(usable, size, sampleRateHz),
    ),
    notes,
  }
}

/**
 * Puts other plants in the place of those of `prepared`, as for another pose of a bank. They get the time origin and
 * the gain of its nominal plant, and so must share its time base: filters for neighbouring poses can then be mixed.
 */
export function withOtherPlants(prepared: PreparedPlants, plants: readonly Plant[]): PreparedPlants {
  const { input, gateMs, size, origins, gains } = prepared
  return {
    ...prepared,
    input: { ...input, plants, weights: undefined, positionNames: undefined },
    plants: plants.map((plant) => gatedSpectra(plant, gateMs, size, origins[0], gains[0])),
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
  return gatedSpectra(part, gateMs, size, origins[index], gains[index])
}

/** The power of each path's tail, which the gate hides from a design, at each bin. It cannot be cancelled. */
export function tailPowers(
  plant: Plant,
  { gateMs, size, sampleRateHz }: PreparedPlants,
): PathMatrix<Float64Array> {
  const start = firstArrivalSample(plant) + Math.round(((1 - GATE_FADE_SHARE) * gateMs * sampleRateHz) / 1000)
  const frequenciesHz = binFrequencies(size, sampleRateHz)
  return mapMatrix(plant.paths, (samples) =>
    smoothOverOctaves(frequenciesHz, powerOf(fft(samples.subarray(start), size)), 1 / 3, 'values'),
  )
}

function outOfReachNote(name: string): DesignNote {
  const message =
    `${name} is not used, because its sound arrives further from the main pair's than these filters can make up. ` +
    'Raise the latency limit or the filter length.'
  return { severity: 'warning', message }
}

function bassNotes(usableBands: readonly Band[], band: Band): DesignNote[] {
  const hasBass = usableBands.map(({ lowHz }) => lowHz < band.lowHz)
  const message =
    `Below ${band.lowHz} Hz only the main pair plays, and its usable band ends above that, so the bass is missing. ` +
    'Make the loudspeakers with bass the main pair, or lower the band.'
  return hasBass[0] || hasBass[1] || !hasBass.includes(true) ? [] : [{ severity: 'warning', message }]
}

export function automaticTaps(sampleRateHz: number): number {
  return nextPowerOfTwo(AUTOMATIC_LENGTH_S * sampleRateHz)
}

function requireBins(band: Band, size: number, sampleRateHz: number, remedy: string): void {
  const { first, last } = binsIn(band, size, sampleRateHz)
  if (last <= first)
    throw new Refusal(`The band from ${band.lowHz} to ${band.highHz} Hz is too narrow. ${remedy}`)
}

function requireRoom(loudspeakers: number, size: number): void {
  if (loudspeakers ** 2 * size > MOST_MATRIX_ENTRIES) {
    throw new Refusal(
      `With ${loudspeakers} loudspeakers, filters and gate this long would need too much memory. Shorten them to ` +
        `${nextPowerOfTwo(MOST_MATRIX_ENTRIES / loudspeakers ** 2 + 1) / 4} samples each, or use fewer loudspeakers.`,
    )
  }
}

/** Where each loudspeaker first comes within 6 dB of its peak: at its own ear for the main pair, else at the louder one. */
function directArrivals({ paths }: Plant): number[] {
  return paths.map((ears, speaker) => {
    const samples = ears[speaker < 2 ? speaker : Number(peakOf(ears[1]) > peakOf(ears[0]))]
    return onsetOf([samples], 1 / 2)
  })
}

/** The sample at which plain stereo reaches the listener, which is time zero in a prepared plant. */
export function originOf(plant: Plant): number {
  const [left, right] = directArrivals(plant)
  return Math.min(left, right)
}

export function normalisedSpectra(plant: Plant, gateMs: number, size: number, band: Band): PathSpectra {
  const spectra = gatedSpectra(plant, gateMs, size, originOf(plant))
  return amplify(spectra, unitGain(spectra, binsIn(band, size, plant.sampleRateHz)))
}

function gatedSpectra(plant: Plant, gateMs: number, size: number, origin: number, gain = 1): PathSpectra {
  const start = Math.max(0, firstArrivalSample(plant) - Math.round(LEAD_S * plant.sampleRateHz))
  return mapMatrix(gatePaths(plant, gateMs).paths, (samples) =>
    spectrumFrom(samples.subarray(start), origin - start, size, gain),
  )
}

/** The gain that brings the main pair's direct paths to 0 dB. */
function unitGain(plant: PathSpectra, bins: Bins): number {
  return dbToGain(-loudnessOf([plant[0][0], plant[1][1]].map(powerOf), bins))
}

/** Scales the spectra in place, and returns them. */
function amplify(spectra: PathSpectra, gain: number): PathSpectra {
  for (const { re, im } of spectra.flat()) {
    for (let k = 0; k < re.length; k++) {
      re[k] *= gain
      im[k] *= gain
    }
  }
  return spectra
}

/** The spectrum with time zero at sample `origin`. */
function spectrumFrom(samples: Float64Array, origin: number, size: number, gain: number): Spectrum {
  const turned = new Float64Array(size)
  for (let n = 0; n < samples.length; n++) turned[(n - origin) & (size - 1)] += gain * samples[n]
  return fft(turned, size)
}
