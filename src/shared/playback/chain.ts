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
  /** This has a value for each output, since the last reading. */
  readonly peakDb: readonly number[]
  /** The most that the limiter took away since the last reading. */
  readonly limitingDb: number
  readonly positionSeconds: number
}

export interface Chain {
  /** Fills `outputs`, of any length. `inputs` is the live input: none, one channel or two, of the same length. */
  process(inputs: readonly Float32Array[], outputs: readonly Float32Array[]): void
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
      convolvers.set(
        stage,
        await createConvolver(within(room[stage], paths), blockFrames, { maxTaps: room[stage] }),
      )
  }
  const source = createSource(sourceRequest, sampleRateHz)
  const live = [0, 1].map(() => new Float32Array(blockFrames))
  const channels = settings.filters.paths[0].map(() => new Float32Array(blockFrames))
  const heard = settings.plant ? channels.slice(0, 2) : channels
  const limit = createLimiter(sampleRateHz, heard.length)
  const peaks = new Float64Array(heard.length)
  let { volumeDb, ceilingDb } = settings
  let gain = 0
  let used = 0
  let lowestGain = 1

  function processBlock(): void {
    channels[0].set(live[0])
    channels[1].set(live[1])
    source.fill(channels[0], channels[1])
    for (const convolver of convolvers.values()) convolver.process(channels, channels)
    const slope = (dbToGain(volumeDb) - gain) / blockFrames
    for (const samples of heard) for (let n = 0; n < blockFrames; n++) samples[n] *= gain + slope * (n + 1)
    gain = dbToGain(volumeDb)
    lowestGain = Math.min(lowestGain, limit(heard, dbToGain(Math.min(0, ceilingDb))))
    heard.forEach((samples, output) => (peaks[output] = Math.max(peaks[output], peakOf(samples))))
  }

  return {
    process(inputs, outputs) {
      for (let n = 0; n < outputs[0].length; n++, used++) {
        if (used === blockFrames) {
          processBlock()
          used = 0
        }
        live[0][used] = inputs[0]?.[n] ?? 0
        live[1][used] = inputs.at(-1)?.[n] ?? 0
        for (let output = 0; output < heard.length; output++) outputs[output][n] = heard[output][used]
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
        peakDb: Array.from(peaks, gainToDb),
        limitingDb: gainToDb(1 / lowestGain),
        positionSeconds: source.positionSeconds?.() ?? 0,
      }
      peaks.fill(0)
      lowestGain = 1
      return reading
    },
  }
}
