import { z } from 'zod'
import { seatSettings } from '../design/seat/settings'
import { poseSchema } from '../geometry'
import type { DesignMap } from '../scoring/design-map'
import type { HeardSource } from '../scoring/localisation'
import type { PlacementPreview } from '../scoring/placement-preview'
import type { SeatedScore } from '../scoring/seated'
import type { TemperaturePoint } from '../scoring/temperature-curve'
import { idSchema } from '../rig/common'
import { bandSchema } from '../rig/loudspeakers'
import type { Verification } from '../rig/verification'
import { numberSetting } from '../settings'
import { sceneSchema } from '../simulation/scenes'
import type { Scored } from './design'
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

/** The takes may be of any session. The nominal position's comes first. */
const takeIds = z.array(idSchema).min(1)

export const verifyCalls = {
  /** All are scored over `band` if there is one, and else each over its own. Curves are for the take `shownIndex`. */
  'verify.scores': call({
    ids: z.array(idSchema),
    takeIds,
    band: bandSchema.optional(),
    /** Without it, each is scored for the seat that it was made for. */
    seat: seatSettings.optional(),
    shownIndex: z.number().int().min(0),
  }).returns<(Scored & { readonly id: string })[]>(),
  /** Over the seat, or with the head resting at a pose. Null where that cannot be modelled. */
  'verify.seated': call({
    designId: idSchema,
    restingAt: poseSchema.optional(),
  }).returns<SeatedScore | null>(),
  /** For takes that were measured through a design. */
  'verify.verdicts': call({ takeIds }).returns<Verification[]>(),
  /** By design: what its own checks and its latest verifications say against it. */
  'verify.objections': call({ ids: z.array(idSchema) }).returns<Record<string, string[]>>(),
  'verify.temperature': call({ designId: idSchema, takeId: idSchema }).returns<TemperaturePoint[]>(),
  /** For each take. A `headId` of null is KEMAR. */
  'verify.localise': call({
    designId: idSchema,
    takeIds,
    azimuthsDeg: z.array(z.number().min(-360).max(360)).min(1).max(360),
    headId: idSchema.nullable(),
  }).returns<HeardSource[][]>(),
  /** The design on the plants of these takes, at their positions. */
  'maps.measured': call({ designId: idSchema, takeIds }).returns<DesignMap>(),
  /**
   * The design itself, in the scene in which its takes were simulated. Filters for a real plant mean nothing on the
   * simulator's, so their method and settings are applied to simulated plants of `scene` instead.
   */
  'maps.simulated': call({
    designId: idSchema,
    scene: sceneSchema,
    ...mapSettings.shape,
  }).returns<DesignMap>(),

  'simulation.preview': call({ scene: sceneSchema }).returns<PlacementPreview>(),
}
