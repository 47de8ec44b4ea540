import type { AudioApi } from '#shared/audio-device'
import type { Plant } from '#shared/signal/paths'

export interface RtAudioConnection {
  readonly kind: 'rtaudio'
  readonly api: AudioApi
  /** Not opened, and so not checked, when nothing is recorded. */
  readonly inputDevice: string
  readonly outputDevice: string
  readonly sampleRateHz: number
  /** The frames in each of the driver's blocks. Without it, each job chooses. JACK's server sets its own. */
  readonly bufferFrames?: number
}

export interface SimulatedConnection {
  readonly kind: 'simulated'
  readonly sampleRateHz: number
  /** From the two outputs in use to inputs 1 and 2. Input 3 is a loopback of both outputs. */
  readonly plant: Plant
  /** Of the microphones' noise. */
  readonly seed: number
  /** The microphones' noise as an RMS level in dBFS; −90 unless given. */
  readonly noiseDb?: number
  /** How many times faster than real time the device runs; 1 unless given. */
  readonly speed?: number
}

export type Connection = RtAudioConnection | SimulatedConnection

/** Tests and demonstrations hurry the simulated device with this variable. */
export function simulationSpeed(): number {
  return Math.max(1, Number(process.env.TRANSAURAL_SIMULATION_SPEED) || 1)
}
