import type { Compensator } from '../control/compensator'
import type { Rig } from '../rig'
import type { DesignRecord, Session } from '../rig/records'
import type { Plant } from '../signal/paths'

/** All that a report is made from. */
export interface ReportSources {
  readonly rig: Rig
  readonly session: Session
  readonly createdAt: string
  /** By take: the plant of every measured position, and every verification of `designs`. */
  readonly responses: Readonly<Record<string, Plant>>
  readonly designs: readonly { readonly design: DesignRecord; readonly compensator: Compensator }[]
}
