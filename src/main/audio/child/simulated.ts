import { createConvolver } from '#shared/convolver/convolver'
import type { Pose } from '#shared/geometry'
import { trackedBlockFrames, writeMix } from '#shared/playback/steering'
import { dbToGain } from '#shared/signal/decibels'
import { seededRandom, whiteNoise } from '#shared/signal/random'
import { resamplePaths } from '#shared/signal/resample'
import { SIMULATED_DEVICE } from '#shared/simulated-device'
import { mixerFor } from '#shared/bank/mixer'
import type { SimulatedConnection } from '../connection'
import { requireChannels, type Stream } from './stream'

const BLOCK_FRAMES = 2048
/** Deliberately no whole number of blocks, like a real converter's. */
const LATENCY_FRAMES = 2 * BLOCK_FRAMES + 37
const DEFAULT_NOISE_DB = -90
const LOOPBACK_NOISE_DB = -120
/** A device that runs faster than the processor must still let messages through. */
const MOST_BLOCKS_AT_ONCE = 32

interface Played {
  readonly outputs: readonly Float32Array[]
  readonly pose?: Pose
}

/** Returns the three inputs for each block of the loudspeakers' outputs. */
async function room(
  { plant, moving, sampleRateHz }: SimulatedConnection,
  blockFrames: number,
): Promise<(played: Played) => Float32Array[]> {
  const first = moving ? 'grid' : resamplePaths(plant, sampleRateHz)
  const convolver = await createConvolver(first, blockFrames, { grid: moving?.plants })
  const mixAt = moving && mixerFor(moving.grid)
  const lines = [0, 1, 2].map(() => new Float32Array(LATENCY_FRAMES + blockFrames))
  const [leftEar, rightEar, loopback] = lines.map((line) => line.subarray(LATENCY_FRAMES))
  const quiet = new Float32Array(blockFrames)
  return ({ outputs, pose }) => {
    for (const line of lines) line.copyWithin(0, blockFrames)
    if (mixAt && pose) writeMix(mixAt(pose), 1, convolver.weights)
    convolver.process(
      plant.paths.map((_, loudspeaker) => outputs[loudspeaker] ?? quiet),
      [leftEar, rightEar],
    )
    loopback.fill(0)
    for (const samples of outputs) for (let n = 0; n < blockFrames; n++) loopback[n] += samples[n]
    return lines
  }
}

/** A sound card with the plant behind it: what is played comes back late, with noise, and clips at full scale. */
export async function openSimulated(
  connection: SimulatedConnection,
  outputs: readonly number[],
  inputs: readonly number[],
): Promise<Stream> {
  const { sampleRateHz, seed, noiseDb = DEFAULT_NOISE_DB, speed = 1 } = connection
  requireChannels(SIMULATED_DEVICE.name, 'output', outputs, SIMULATED_DEVICE.outputChannels)
  requireChannels(SIMULATED_DEVICE.name, 'input', inputs, SIMULATED_DEVICE.inputChannels)
  const blockFrames = connection.moving ? trackedBlockFrames(sampleRateHz) : BLOCK_FRAMES
  const hear = await room(connection, blockFrames)
  const noiseRms = [noiseDb, noiseDb, LOOPBACK_NOISE_DB].map(dbToGain)
  const random = seededRandom(seed)
  const blockMs = (1000 * blockFrames) / sampleRateHz / speed
  const queue: Played[] = []
  let pose = connection.moving?.grid.nominal
  let elapsed = 0
  let timer: NodeJS.Timeout | undefined

  function nextBlock(): Float32Array[] {
    const played = queue.shift() ?? { outputs: [] }
    elapsed++
    if (inputs.length === 0) return []
    const heard = hear(played)
    return inputs.map((channel) => {
      const noise = whiteNoise(blockFrames, noiseRms[channel - 1], random)
      const samples = heard[channel - 1].slice(0, blockFrames)
      for (let n = 0; n < blockFrames; n++) samples[n] = Math.max(-1, Math.min(1, samples[n] + noise[n]))
      return samples
    })
  }

  return {
    blockFrames,
    latencyFrames: LATENCY_FRAMES,
    write: (block) => void queue.push({ outputs: block.map((samples) => samples.slice()), pose }),
    moveHead: (next) => void (pose = { ...next }),
    start(onBlock) {
      const startMs = performance.now()
      const tick = (): void => {
        const due = Math.floor((performance.now() - startMs) / blockMs) + 1 - elapsed
        // Like hardware, it takes what is due before anybody can refill the queue.
        // The first batches are small, or on a busy computer the watchdog would not hear in time that it has started.
        const blocks = Array.from({ length: Math.min(due, elapsed + 1, MOST_BLOCKS_AT_ONCE) }, nextBlock)
        timer = setTimeout(tick, Math.max(0, startMs + elapsed * blockMs - performance.now()))
        for (const block of blocks) onBlock(block)
      }
      timer = setTimeout(tick)
    },
    elapsedBlocks: () => elapsed,
    silence: () => void (queue.length = 0),
    close: () => clearTimeout(timer),
  }
}
