import type { AudioApi } from '#shared/audio-device'
import type { Responses } from '#shared/convolver/packed-spectra'
import type { Plant } from '#shared/signal/paths'
import type { PoseGrid } from '#shared/bank/bank'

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
  /** From the outputs in use to inputs 1 and 2. Input 3 is a loopback of all outputs. */
  readonly plant: Plant
  /** For a head that moves while it plays: a plant for each of the grid's poses, at the device's rate. */
  readonly moving?: { readonly grid: PoseGrid; readonly plants: readonly Responses[] }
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
