/** One impulse response of a file. */
export interface Channel {
  /** What the file calls it, or its number. */
  readonly name: string
  readonly samples: Float64Array
  /** Where the file has a time axis: the time of the first sample. */
  readonly startSeconds?: number
}

export interface Channels {
  readonly sampleRateHz?: number
  readonly channels: readonly Channel[]
  /** False where the file holds more than responses and does not say which they are. */
  readonly inOrder: boolean
  readonly warnings: readonly string[]
}
