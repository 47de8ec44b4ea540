/** The two ears' responses to a source in one direction. Azimuth runs anticlockwise: +90° is to the left. */
export interface Hrir {
  readonly azimuthDeg: number
  readonly elevationDeg: number
  readonly left: Float64Array
  readonly right: Float64Array
}

/** Free-field head-related impulse responses of equal length, with one time origin. */
export interface HrirSet {
  readonly sampleRateHz: number
  /** From the head's centre to the source that was measured. */
  readonly distanceM: number
  readonly directions: readonly Hrir[]
}
