import { type Choice, type Convolver, createConvolver } from '../convolver/convolver'
import type { Pose } from '../geometry'
import { peakOf } from '../signal/audio'
import { dbToGain, gainToDb } from '../signal/decibels'
import { nextPowerOfTwo } from '../signal/fft'
import { lengthOf, mapPaths } from '../signal/paths'
import { faded } from '../signal/windows'
import { createLimiter, LIMITER_STEP_FRAMES } from './limiter'
import { PLAYBACK_LIMITS } from './limits'
import { createSource, type FilePiece, type FileReading, type SourceRequest } from './sources'
import {
  createSteering,
  type HeadReading,
  type SteeringUpdate,
  trackedBlockFrames,
  type Tracking,
} from './steering'

/** This holds whatever the device's block is, unless a head is followed. Shorter ones make long filters dear. */
const BLOCK_SECONDS = 0.02
const FADE_SECONDS = 0.04

/** The sound passes these in order. All can change while it plays. A stage that is "grid" follows the head. */
export interface ChainSettings {
  /** It leads from the source's two channels to what the ears should get. */
  readonly head: Choice
  /** Their number of loudspeakers stays as it was at the start. */
  readonly filters: Choice
  /** Stands in for the loudspeakers in a headphone preview. A chain that starts without one never has one. */
  readonly plant?: Choice
  readonly volumeDb: number
  readonly ceilingDb: number
}

export type ChainUpdate = Partial<ChainSettings> & SteeringUpdate & { readonly piece?: FilePiece }

interface ChainReading {
  /** This is each output's peak since the last reading. */
  readonly peakDb: readonly number[]
  /** The most that the limiter took away since the last reading. */
  readonly limitingDb: number
  readonly positionSeconds: number
  readonly file: FileReading | null
  /** Null unless a head is followed. */
  readonly head: HeadReading | null
}

/** A chain's reading, with what only the device's stream knows. */
export interface PlayerReading extends ChainReading {
  /** How often the player was late, so that the device played a gap. The buffer grows by itself against these. */
  readonly underruns: number
  /** How often the driver or sound server itself was late. Longer blocks of the device mend these. */
  readonly dropouts: number
  /** How often the live input or the file came too late. */
  readonly sourceGaps: number
  /** The size that the buffer has found. */
  readonly bufferMs: number
  /** From a pose or any other change to the sound, as far as the device tells its own delay. */
  readonly delayMs: number
  /** From the live input to the sound, without the filters' own delay. Null for any other source. */
  readonly inputDelayMs: number | null
  /** What the system's mixer does to the output that spoils the sound. */
  readonly remarks: readonly string[]
  /** How to get other programs' sound, if that is the source. */
  readonly advice?: string
  readonly playedSeconds: number
  /** This is each open input's peak since the last reading. */
  readonly inputPeakDb: readonly number[]
}

export interface Chain {
  /** How much later the outputs have the live input, and about how much later they have a pose. */
  readonly delaySeconds: number
  /**
   * Fills `outputs`, of any length. `inputs` is the live input: none, one channel or two, of the same length.
   * `timeSeconds` is the present on the clock of the tracker's packets.
   */
  process(inputs: readonly Float32Array[], outputs: readonly Float32Array[], timeSeconds?: number): void
  update(update: ChainUpdate): void
  read(): ChainReading
  /** The pose that the latest block was made for, if a head is followed. */
  pose(): Pose | undefined
}

const STAGES = ['head', 'filters', 'plant'] as const

function within(taps: number, choice: Choice): Choice {
  if (choice === 'grid' || lengthOf(choice) <= taps) return choice
  return mapPaths(choice, (path) => faded(path.subarray(0, taps), 0, taps / 8))
}

/** Source, three convolvers, volume and limiter. Every change is faded, and so is the start. */
export async function createChain(
  sourceRequest: SourceRequest,
  settings: ChainSettings,
  sampleRateHz: number,
  tracking?: Tracking,
): Promise<Chain> {
  const blockFrames = tracking
    ? trackedBlockFrames(sampleRateHz)
    : nextPowerOfTwo(Math.max(LIMITER_STEP_FRAMES, BLOCK_SECONDS * sampleRateHz))
  const room = {
    head: Math.round(PLAYBACK_LIMITS.headSeconds * sampleRateHz),
    filters: PLAYBACK_LIMITS.filterTaps,
    plant: Math.round(PLAYBACK_LIMITS.plantSeconds * sampleRateHz),
  }
  const stages: { readonly name: (typeof STAGES)[number]; readonly convolver: Convolver }[] = []
  for (const name of STAGES) {
    const choice = settings[name]
    const options = { maxTaps: room[name], grid: tracking?.responses[name] }
    if (choice)
      stages.push({
        name,
        convolver: await createConvolver(within(room[name], choice), blockFrames, options),
      })
  }
  const weights = Object.fromEntries(stages.map(({ name, convolver }) => [name, convolver.weights]))
  const steering = tracking && createSteering(tracking, weights, blockFrames / sampleRateHz)
  const source = createSource(sourceRequest, sampleRateHz)
  const block = (): Float32Array => new Float32Array(blockFrames)
  const live = [block(), block()]
  const channels = Array.from({ length: stages[1].convolver.destinations }, block)
  const heard = settings.plant ? channels.slice(0, 2) : channels
  const limit = createLimiter(sampleRateHz, heard.length)
  const peaks = new Float64Array(heard.length)
  const level = { volumeDb: settings.volumeDb, ceilingDb: settings.ceilingDb, gain: 0, lowestLimiterGain: 1 }
  let used = 0

  function processBlock(timeSeconds: number): void {
    channels[0].set(live[0])
    channels[1].set(live[1])
    source.fill(channels[0], channels[1])
    steering?.advance(timeSeconds, source.positionSeconds?.())
    for (const { convolver } of stages) convolver.process(channels, channels)
    const { gain } = level
    level.gain = dbToGain(level.volumeDb)
    const slope = (level.gain - gain) / blockFrames
    for (const samples of heard) for (let n = 0; n < blockFrames; n++) samples[n] *= gain + slope * (n + 1)
    const limiterGain = limit(heard, dbToGain(Math.min(0, level.ceilingDb)))
    level.lowestLimiterGain = Math.min(level.lowestLimiterGain, limiterGain)
    for (let output = 0; output < heard.length; output++)
      peaks[output] = Math.max(peaks[output], peakOf(heard[output]))
  }

  return {
    delaySeconds: (blockFrames + LIMITER_STEP_FRAMES) / sampleRateHz,
    process(inputs, outputs, timeSeconds = 0) {
      for (let n = 0; n < outputs[0].length; n++, used++) {
        // A block is made when its first frame is needed and no sooner, so that it has the latest pose.
        if (used === blockFrames) {
          processBlock(timeSeconds + n / sampleRateHz)
          used = 0
        }
        if (inputs.length > 0) {
          live[0][used] = inputs[0][n]
          live[1][used] = inputs[inputs.length - 1][n]
        }
        for (let output = 0; output < heard.length; output++) outputs[output][n] = heard[output][used]
      }
    },
    update(update) {
      for (const { name, convolver } of stages) {
        const choice = update[name]
        if (choice) convolver.setFilters(within(room[name], choice), Math.round(FADE_SECONDS * sampleRateHz))
      }
      level.volumeDb = update.volumeDb ?? level.volumeDb
      level.ceilingDb = update.ceilingDb ?? level.ceilingDb
      if (update.piece) source.append?.(update.piece)
      steering?.update(update)
    },
    read() {
      const reading = {
        peakDb: Array.from(peaks, gainToDb),
        limitingDb: gainToDb(1 / level.lowestLimiterGain),
        positionSeconds: source.positionSeconds?.() ?? 0,
        file: source.read?.() ?? null,
        head: steering ? { ...steering.head, pose: { ...steering.head.pose } } : null,
      }
      peaks.fill(0)
      level.lowestLimiterGain = 1
      return reading
    },
    pose: () => steering?.head.pose,
  }
}
