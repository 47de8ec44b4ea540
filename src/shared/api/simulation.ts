import { z } from 'zod'
import type { Movement } from '../evaluation/movement'
import { idSchema } from '../rig/common'
import { numberSetting } from '../settings'
import type { Band } from '../signal/spectrum'
import type { PlacementPreview } from '../maps/placement-preview'
import { sceneSchema } from '../simulation/scenes'
import { call } from './call'

export const mapSettings = z.object({
  reachCm: numberSetting({
    label: 'Reach',
    help: 'How far the simulated head moves to each side, forward and back.',
    unit: 'cm',
    min: 3,
    max: 40,
    integer: true,
    default: 15,
  }),
})

export interface MovementReport extends Movement {
  /** Over which the figures were taken. */
  readonly band: Band
}

export const simulationCalls = {
  'simulation.preview': call({ scene: sceneSchema }).returns<PlacementPreview>(),
  /** The design on the plants of these takes, at their positions. */
  'maps.measured': call({ designId: idSchema, takeIds: z.array(idSchema).min(1) }).returns<
    MovementReport & { readonly offPlots: number }
  >(),
  /** The design itself, in the scene in which its takes were simulated. */
  'maps.simulated': call({ designId: idSchema, ...mapSettings.shape }).returns<MovementReport>(),
  /** The design's method and settings, applied to simulated plants of `scene`. Its own filters play no part. */
  'maps.redesigned': call({
    designId: idSchema,
    scene: sceneSchema,
    ...mapSettings.shape,
  }).returns<MovementReport>(),
}
