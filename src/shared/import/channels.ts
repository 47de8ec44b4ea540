import type { Channel } from '../formats/sample-table'

export const FIRST_AXES = ['loudspeaker', 'ear'] as const
export type FirstAxis = (typeof FIRST_AXES)[number]

/** An array that has an axis of loudspeakers and one of ears. Its channels count the first of the two fastest. */
export interface Grid {
  /** Its name and shape. */
  readonly label: string
  /** What the first axis counts, by its size or else by convention. */
  readonly firstAxis: FirstAxis
}

export interface Channels {
  readonly sampleRateHz?: number
  readonly channels: readonly Channel[]
  /** The file's further arrays, which the user may choose instead. */
  readonly others?: readonly Channel[]
  /** True where the file holds more than responses and does not say which they are. */
  readonly needsChoice?: boolean
  readonly grid?: Grid
  readonly warnings: readonly string[]
}
