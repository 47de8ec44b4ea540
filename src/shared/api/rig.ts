import { z } from 'zod'
import { poseSchema } from '../geometry'
import { recordReferenceSchema, type TrashEntry } from '../rig'
import { idSchema, nameSchema } from '../rig/common'
import { loudspeakerSchema } from '../rig/loudspeakers'
import { sessionSchema } from '../rig/records'
import { setupFields, systemSchema } from '../rig/setup'
import { RIG_TEMPLATE_NAMES } from '../rig/templates'
import type { FilterSet, Plant } from '../signal/paths'
import { call, type Done } from './call'

export interface RigListing {
  readonly folder: string
  readonly name: string
  readonly simulated: boolean
  /** Why it would not open, if its set-up cannot be read. */
  readonly problem: string | null
}

const namedPoses = z.array(poseSchema.extend({ name: nameSchema }))

export const rigCalls = {
  'rigs.create': call({ name: nameSchema, template: z.enum(RIG_TEMPLATE_NAMES) }).returns<Done>(),
  'rigs.open': call({ folder: z.string().min(1) }).returns<Done>(),
  'rigs.close': call({}).returns<Done>(),

  'setup.update': call(
    setupFields.omit({ loudspeakers: true, systems: true }).partial().shape,
  ).returns<Done>(),
  'systems.add': call({}).returns<string>(),
  'systems.update': call(systemSchema.partial().required({ id: true }).shape).returns<Done>(),
  'loudspeakers.update': call({
    changes: z.array(loudspeakerSchema.partial().required({ id: true })),
  }).returns<Done>(),

  'sessions.create': call({ name: nameSchema.optional(), positions: namedPoses }).returns<string>(),
  'sessions.update': call(
    sessionSchema
      .pick({ id: true, name: true, gateMs: true, temperatureC: true, notes: true })
      .partial()
      .required({ id: true }).shape,
  ).returns<Done>(),
  'positions.add': call({ sessionId: idSchema, positions: namedPoses }).returns<Done>(),
  'positions.update': call({
    sessionId: idSchema,
    id: idSchema,
    ...namedPoses.element.partial().shape,
  }).returns<Done>(),
  'positions.move': call({
    sessionId: idSchema,
    id: idSchema,
    toIndex: z.number().int().min(0),
  }).returns<Done>(),
  /** Positions that have takes stay; the others give way to these. */
  'positions.replace': call({ sessionId: idSchema, positions: namedPoses }).returns<Done>(),

  /** With `loudspeakerIds`, the paths of those loudspeakers alone. */
  'takes.plant': call({
    id: idSchema,
    loudspeakerIds: z.array(idSchema).readonly().optional(),
  }).returns<Plant>(),
  'designs.filters': call({ id: idSchema }).returns<FilterSet>(),

  'trash.record': call(recordReferenceSchema.shape).returns<TrashEntry>(),
  'trash.position': call({ sessionId: idSchema, id: idSchema }).returns<TrashEntry>(),
  'trash.system': call({ id: idSchema }).returns<TrashEntry>(),
  'trash.restore': call({ id: idSchema }).returns<Done>(),
}
