import { type Convolver, createConvolver } from '../convolver/convolver'
import { peakOf } from '../signal/audio'
import { dbToGain, gainToDb } from '../signal/decibels'
import { nextPowerOfTwo } from '../signal/fft'
import { type FilterSet, lengthOf, mapPaths, type PathSet, type Plant } from '../signal/paths'
import { faded } from '../signal/windows'
import { createLimiter, LIMITER_STEP_FRAMES } from './limiter'
import { PLAYBACK_LIMITS } from './limits'
import { createSource, type SourceRequest } from './sources'

/** Whatever the device's block is. Much shorter ones would make long filters dear. */
const BLOCK_SECONDS = 0.02
const FADE_SECONDS = 0.04

/** The sound passes these in order. All can change while it plays. */
export interface ChainSettings {
  /** From the source's two channels to what the ears should get. */
  readonly head: FilterSet
  readonly filters: FilterSet
  /** Stands in for the loudspeakers in a headphone preview. A chain that starts without one never has one. */
  readonly plant?: Plant
  readonly volumeDb: number
  readonly ceilingDb: number
}

export type ChainUpdate = Partial<ChainSettings> & { readonly seekSeconds?: number }

export interface ChainReading {
  /** Of the two outputs, since the last reading. */
  readonly peakDb: readonly number[]
  /** The most that the limiter took away since the last reading. */
  readonly limitingDb: number
  readonly positionSeconds: number
}

export interface Chain {
  /** Replaces live input, or zeros, by as many frames of output. Any length will do. */
  process(left: Float32Array, right: Float32Array): void
  update(update: ChainUpdate): void
  read(): ChainReading
}

const STAGES = ['head', 'filters', 'plant'] as const

function within(taps: number, set: PathSet): PathSet {
  return lengthOf(set) <= taps ? set : mapPaths(set, (path) => faded(path.subarray(0, taps), 0, taps / 8))
}

/** Source, three convolvers, volume and limiter. Every change is faded, and so is the start. */
export async function createChain(
  sourceRequest: SourceRequest,
  settings: ChainSettings,
  sampleRateHz: number,
): Promise<Chain> {
  const blockFrames = nextPowerOfTwo(Math.max(LIMITER_STEP_FRAMES, BLOCK_SECONDS * sampleRateHz))
  const room = {
    head: Math.round(PLAYBACK_LIMITS.headSeconds * sampleRateHz),
    filters: PLAYBACK_LIMITS.filterTaps,
    plant: Math.round(PLAYBACK_LIMITS.plantSeconds * sampleRateHz),
  }
  const convolvers = new Map<(typeof STAGES)[number], Convolver>()
  for (const stage of STAGES) {
    const paths = settings[stage]
    if (paths)
      convolvers.set(stage, await createConvolver(within(room[stage], paths), blockFrames, room[stage]))
  }
  const source = createSource(sourceRequest, sampleRateHz)
  const limit = createLimiter(sampleRateHz)
  const left = new Float32Array(blockFrames)
  const right = new Float32Array(blockFrames)
  let { volumeDb, ceilingDb } = settings
  let gain = 0
  let filled = 0
  let peaks = [0, 0]
  let lowestGain = 1

  function processBlock(): void {
    source.fill(left, right)
    for (const convolver of convolvers.values()) convolver.process(left, right, left, right)
    const slope = (dbToGain(volumeDb) - gain) / blockFrames
    for (let n = 0; n < blockFrames; n++) {
      gain += slope
      left[n] *= gain
      right[n] *= gain
    }
    lowestGain = Math.min(lowestGain, limit(left, right, dbToGain(Math.min(0, ceilingDb))))
    peaks[0] = Math.max(peaks[0], peakOf(left))
    peaks[1] = Math.max(peaks[1], peakOf(right))
  }

  return {
    process(outLeft, outRight) {
      for (let n = 0; n < outLeft.length; n++) {
        const inLeft = outLeft[n]
        const inRight = outRight[n]
        outLeft[n] = left[filled]
        outRight[n] = right[filled]
        left[filled] = inLeft
        right[filled] = inRight
        filled = (filled + 1) % blockFrames
        if (filled === 0) processBlock()
      }
    },
    update(update) {
      for (const [stage, convolver] of convolvers) {
        const paths = update[stage]
        if (paths) convolver.setFilters(within(room[stage], paths), Math.round(FADE_SECONDS * sampleRateHz))
      }
      volumeDb = update.volumeDb ?? volumeDb
      ceilingDb = update.ceilingDb ?? ceilingDb
      if (update.seekSeconds !== undefined) source.seek?.(update.seekSeconds)
    },
    read() {
      const reading = {
        peakDb: peaks.map(gainToDb),
        limitingDb: gainToDb(1 / lowestGain),
        positionSeconds: source.positionSeconds?.() ?? 0,
      }
      peaks = [0, 0]
      lowestGain = 1
      return reading
    },
  }
}
