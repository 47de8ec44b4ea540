import { defaultBand, requireBand } from '../../evaluation/indices'
import { Refusal } from '../../refusal'
import { peakOf } from '../../signal/audio'
import { dbToGain } from '../../signal/decibels'
import { fft, nextPowerOfTwo, type Spectrum } from '../../signal/fft'
import { firstArrivalSample, gatePaths } from '../../signal/gate'
import { pairPaths, perPath } from '../../signal/pair'
import type { PairSpectra } from '../../signal/pair-spectra'
import { lengthOf, type PathSet, type Plant } from '../../signal/paths'
import { type Band, binsIn, powerOf } from '../../signal/spectrum'
import { bandShare } from '../fir/band-edges'
import { type Bins, loudnessOf } from '../algebra/bin-algebra'
import type { DesignInput, DesignNote } from '../method'
import { checkEach, checkInBand } from './plant-checks'

const AUTOMATIC_LENGTH_S = 0.08
/** An automatic gate never cuts into the response of head and loudspeaker. */
const SHORTEST_GATE_MS = 10
/** Kept before the first arrival, for loudspeakers and converters that ring ahead of it. */
const LEAD_S = 0.005

export interface BasicSettings {
  readonly lowHz: number | null
  readonly highHz: number | null
  readonly taps: number | null
  readonly gateMs: number | null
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
  /** Each position, gated, with its earlier direct sound at time zero and its direct paths at 0 dB on average. */
  readonly plants: readonly PairSpectra[]
  /** When the left and the right loudspeaker's direct sound arrives at the nominal position; one is 0. */
  readonly lagSamples: readonly [number, number]
  /** What looks wrong with the plants. */
  readonly notes: readonly DesignNote[]
}

function automaticTaps(sampleRateHz: number): number {
  return nextPowerOfTwo(AUTOMATIC_LENGTH_S * sampleRateHz)
}

function bandOf(settings: BasicSettings, sampleRateHz: number): Band {
  const { lowHz, highHz } = defaultBand(sampleRateHz)
  const band = { lowHz: settings.lowHz ?? lowHz, highHz: settings.highHz ?? highHz }
  requireBand(band, sampleRateHz)
  return band
}

/** An automatic gate is `gateShare` of the filter length. */
export function preparePlants(input: DesignInput, settings: BasicSettings, gateShare = 1): PreparedPlants {
  const { sampleRateHz } = input.plants[0]
  const band = bandOf(settings, sampleRateHz)
  const taps = settings.taps ?? automaticTaps(sampleRateHz)
  const longestMs = (1000 * Math.max(...input.plants.map(lengthOf))) / sampleRateHz
  const gateMs =
    settings.gateMs ??
    Math.min(longestMs, Math.max(SHORTEST_GATE_MS, (1000 * gateShare * taps) / sampleRateHz))
  const gateSamples = Math.round((Math.min(gateMs, longestMs) * sampleRateHz) / 1000)
  const size = nextPowerOfTwo(Math.max(taps + Math.max(taps, gateSamples), automaticTaps(sampleRateHz)))
  const bins = binsIn(band, size, sampleRateHz)
  if (bins.last <= bins.first) {
    throw new Refusal(`The band from ${band.lowHz} to ${band.highHz} Hz is too narrow. Widen it.`)
  }
  const plants = input.plants.map((plant) => normalisedSpectra(plant, gateMs, size, band))
  const notes = checkEach(plants, (plant) => checkInBand(plant, band, sampleRateHz))
  const [left, right] = directArrivals(input.plants[0])
  const lagSamples = [Math.max(0, left - right), Math.max(0, right - left)] as const
  const share = bandShare(band, size, sampleRateHz)
  return { input, sampleRateHz, band, taps, gateMs, size, bins, share, plants, lagSamples, notes }
}

/** Where LL and RR first come within 6 dB of their own peaks. */
export function directArrivals(set: PathSet): [number, number] {
  const paths = pairPaths(set)
  const [left, right] = [paths.LL, paths.RR].map((samples) => {
    const threshold = peakOf(samples) / 2
    return samples.findIndex((value) => Math.abs(value) >= threshold)
  })
  return [left, right]
}

export function normalisedSpectra(plant: Plant, gateMs: number, size: number, band: Band): PairSpectra {
  const gated = gatePaths(plant, gateMs)
  const start = Math.max(0, firstArrivalSample(plant) - Math.round(LEAD_S * plant.sampleRateHz))
  const origin = Math.min(...directArrivals(plant))
  const spectra = perPath((name) =>
    spectrumFrom(pairPaths(gated)[name].subarray(start), origin - start, size),
  )
  const gain = dbToGain(
    -loudnessOf([spectra.LL, spectra.RR].map(powerOf), binsIn(band, size, plant.sampleRateHz)),
  )
  for (const { re, im } of Object.values(spectra)) {
    for (let k = 0; k < re.length; k++) {
      re[k] *= gain
      im[k] *= gain
    }
  }
  return spectra
}

/** The spectrum with time zero at sample `origin`. */
function spectrumFrom(samples: Float64Array, origin: number, size: number): Spectrum {
  const turned = new Float64Array(size)
  for (let n = 0; n < samples.length; n++) turned[(n - origin) & (size - 1)] += samples[n]
  return fft(turned, size)
}
