import { z } from 'zod'
import type { HeadDisplacement } from '../evaluation/head-displacement'
import { idSchema } from '../rig/common'

/** How far the simulated head can be moved from a stored take's position. */
export const SIMULATED_REACH = { metres: 0.1, degrees: 20 }

const metres = z.number().min(-SIMULATED_REACH.metres).max(SIMULATED_REACH.metres)

export const seatingSchema = z.object({
  /** The stored take to compare with, of any session. */
  takeId: idSchema,
  designId: idSchema.nullable(),
  /** Where the simulated device's head is, from that take's position. */
  simulatedOffset: z.object({
    xM: metres,
    yM: metres,
    yawDeg: z.number().min(-SIMULATED_REACH.degrees).max(SIMULATED_REACH.degrees),
  }),
})
export type SeatingRequest = z.infer<typeof seatingSchema>

export interface SeatingReading {
  readonly displacement: HeadDisplacement
  /** The design's effective separation, predicted on the plant that the chirps show and on the stored take. */
  readonly separation: {
    readonly nowDb: number
    readonly storedDb: number
    /** The chirps cannot show more separation than about this. */
    readonly signalToNoiseDb: number
  } | null
}

export interface LiveReport {
  /** The time since the last report. */
  readonly seconds: number
  /** Each ear's power in the bands of `bandCentresHz`. */
  readonly bandPowers: readonly Float64Array[]
  readonly peakDb: readonly number[]
  /** The latest, or why there is none. */
  readonly seating: SeatingReading | 'waiting' | 'unheard'
}
