import type { Point, Pose } from '../geometry'
import type { Delayed } from '../signal/placement'
import type { Direction } from '../formats/sofa/scene'
import type { FirstAxis } from './channels'

/** A response that may become a path. */
export interface Track extends Delayed {
  readonly name: string
  /** The name with its file, as the user sees it. */
  readonly label: string
  /** The index of that file. */
  readonly file: number
}

export interface OfferedPosition {
  readonly name: string
  readonly pose?: Pose
  /** Indices of the files that it came from. */
  readonly files: readonly number[]
  readonly tracks: readonly Track[]
}

export interface SofaChoices {
  readonly convention: string
  /** As the head sees them when it faces forward. */
  readonly speakers: readonly Direction[]
  /** Relative to that head. */
  readonly poses: readonly Pose[]
}

/** What the files hold for each head position, before tracks are chosen as its paths. */
export interface Offer {
  readonly sampleRateHz: number
  readonly positions: readonly OfferedPosition[]
  /** The indices of the tracks that are the paths by the files' own account, or why there are none. */
  readonly suggested: readonly number[] | string
  /** Where the files' own time zero lies. */
  readonly timeZeroSample: number
  /** What the first axis was taken to count, where an array of two loudspeakers by two ears does not say. */
  readonly firstAxis?: FirstAxis
  /** The numbers of the loudspeakers in a SOFA file. */
  readonly emitters?: readonly number[]
  /** Where they stand, in the coordinates of the poses, if the file says. */
  readonly places?: readonly Point[]
  readonly warnings: readonly string[]
}
