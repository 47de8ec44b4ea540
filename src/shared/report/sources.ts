import type { Assessment } from '../scoring/assessment'
import type { Rig } from '../rig'
import type { ListedTake } from '../rig/queries'
import type { DesignRecord, Photo, Session } from '../rig/records'
import type { Verification } from '../rig/verification'
import type { FilterSet, Plant } from '../signal/paths'

/** A design with the figures that the window and the commands show for it. */
export interface ReportedDesign {
  readonly design: DesignRecord
  /** For a feedback design, its feed-forward equivalent. */
  readonly filters: FilterSet
  readonly concerns: readonly string[]
  readonly scored: readonly ListedTake[]
  /** At `scored`, with curves for the first. Null if there is none. */
  readonly assessment: Assessment | null
  /** The positions whose takes have another sample rate than the design. */
  readonly unscored: readonly ListedTake[]
  readonly checks: readonly (ListedTake & { readonly verification: Verification })[]
}

/** All that a report is made from. */
export interface ReportSources {
  readonly rig: Rig
  readonly session: Session
  readonly createdAt: string
  /** By take: the whole plant of every take in use, and what each verification measured. */
  readonly responses: Readonly<Record<string, Plant>>
  readonly designs: readonly ReportedDesign[]
  /** The session's, each with its picture in Base64. */
  readonly photos: readonly (Photo & { readonly base64: string })[]
}
