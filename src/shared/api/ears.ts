import { z } from 'zod'
import type { Pose } from '../geometry'
import { idSchema, nameSchema } from '../rig/common'
import type { Verification } from '../rig/verification'

export const ownEarsRequestSchema = z.object({
  listener: nameSchema,
  systemId: idSchema,
  /** The poses are those that a `tracker.listen` call receives. A simulated rig brings its own tracker. */
  tracked: z.boolean(),
  /** Goes on with the sitting that was stopped, if it was for the same listener, system and tracking. */
  resume: z.boolean().default(false),
})
export type OwnEarsRequest = z.infer<typeof ownEarsRequestSchema>

export interface OwnEarsReport {
  /** The head is to move or to hold still, or is free while the lab works. */
  readonly stage: 'move' | 'hold' | 'work'
  readonly prompt: string
  readonly detail: string
  /** Of the whole sitting. */
  readonly fraction: number
  /** This and `pose` are null while there is nothing true to draw. */
  readonly mark: Pose | null
  readonly pose: Pose | null
  readonly measured: readonly Pose[]
}

export interface OwnEarsResult {
  readonly designId: string
  /** The take through the design, at a pose that it was not made from. Null if the head never held still there. */
  readonly proof: Verification | null
  readonly repeatedTakes: number
  /** How many times the real movement the tracker sends. Null with no tracker. */
  readonly trackerScale: number | null
  readonly warnings: readonly string[]
}
