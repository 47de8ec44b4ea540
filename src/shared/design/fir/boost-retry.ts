/** Cutting to length adds ripple, so the first attempt aims this far below the limit, and each further one lower still. */
const AIM_BELOW_DB = 0.1
/** Usual designs need one to three attempts. One that needs more than this will not meet its limits. */
const ATTEMPTS = 8

export interface BoostAttempt {
  /** What the gain curve promised before the filters were cut to length. It is above the aim if no curve meets that. */
  readonly expectedDb: number
  /** How far the finished taps are over the limit. */
  readonly overDb: number
  /** The attempt has changed something else, and must be repeated although its boost may be right. */
  readonly mustRepeat?: boolean
}

/** Makes filters with an ever lower aim until their taps keep to the boost limit, or cannot. Answers with the last. */
export function retryUntilWithin<T extends BoostAttempt>(limitDb: number, make: (aimDb: number) => T): T {
  let aimDb = limitDb - AIM_BELOW_DB
  for (let attempt = 1; ; attempt++) {
    const made = make(aimDb)
    const { expectedDb, overDb, mustRepeat } = made
    const canImprove = overDb > 0 ? expectedDb <= aimDb : mustRepeat
    if (!canImprove || attempt === ATTEMPTS) return made
    if (overDb > 0) aimDb = expectedDb - overDb - AIM_BELOW_DB * attempt
  }
}
