import { z } from 'zod'
import { namedBytesSchema } from '../formats/named-bytes'
import { poseSchema } from '../geometry'
import { recordReferenceSchema, type TrashEntry } from '../rig'
import { idSchema, nameSchema, notesSchema } from '../rig/common'
import { loudspeakerSchema } from '../rig/loudspeakers'
import { type PinPoints, pinPointsSchema, pinSchema } from '../rig/pins'
import { sessionSchema } from '../rig/records'
import { goalSchema, setupFields, systemSchema } from '../rig/setup'
import { RIG_TEMPLATE_NAMES } from '../rig/templates'
import type { Plant } from '../signal/paths'
import { call } from './call'

export interface RigListing {
  readonly folder: string
  readonly name: string
  readonly simulated: boolean
  /** Why it would not open, if its set-up cannot be read. */
  readonly problem: string | null
}

const namedPoses = z.array(poseSchema.extend({ name: nameSchema }))

export const rigCalls = {
  'rigs.create': call({
    name: nameSchema,
    template: z.enum(RIG_TEMPLATE_NAMES),
    goal: goalSchema.optional(),
  }),
  /** Makes and opens a rig with the open one's set-up, and none of its takes. */
  'rigs.copy': call({ name: nameSchema }),
  'rigs.open': call({ folder: z.string().min(1) }),
  'rigs.close': call({}),

  'setup.update': call(setupFields.omit({ loudspeakers: true, systems: true }).partial().shape),
  /** With no `loudspeakerIds`, the system gets a new pair. */
  'systems.add': call(
    systemSchema.pick({ name: true, loudspeakerIds: true }).partial().shape,
  ).returns<string>(),
  'systems.update': call(systemSchema.partial().required({ id: true }).shape),
  /** The answer is the system that has the new loudspeaker. */
  'loudspeakers.add': call({ systemId: idSchema }).returns<string>(),
  'loudspeakers.update': call({
    changes: z.array(loudspeakerSchema.partial().required({ id: true })),
  }),

  'sessions.create': call({ name: nameSchema.optional(), positions: namedPoses }).returns<string>(),
  'sessions.update': call(
    sessionSchema
      .pick({ id: true, name: true, gateMs: true, person: true, temperatureC: true, notes: true })
      .partial()
      .required({ id: true }).shape,
  ),
  'positions.add': call({ sessionId: idSchema, positions: namedPoses }),
  'positions.update': call({
    sessionId: idSchema,
    id: idSchema,
    ...namedPoses.element.partial().shape,
  }),
  'positions.move': call({
    sessionId: idSchema,
    id: idSchema,
    toIndex: z.number().int().min(0),
  }),
  /** Positions that have takes stay; the others give way to these. */
  'positions.replace': call({ sessionId: idSchema, positions: namedPoses }),

  /** With `loudspeakerIds`, the paths of those loudspeakers alone. */
  'takes.plant': call({
    id: idSchema,
    loudspeakerIds: z.array(idSchema).readonly().optional(),
  }).returns<Plant>(),

  'takes.correctPose': call({ id: idSchema }),
  'takes.correctPlaces': call({ sessionId: idSchema }),
  'takes.annotate': call({ id: idSchema, notes: notesSchema }),
  'photos.add': call({
    sessionId: idSchema,
    takeId: idSchema.nullable(),
    file: namedBytesSchema,
  }).returns<string>(),
  'photos.rename': call({ id: idSchema, name: nameSchema }),
  'photos.bytes': call({ id: idSchema }).returns<Uint8Array>(),

  'pins.add': call({
    ...pinSchema.omit({ id: true, createdAt: true }).shape,
    points: pinPointsSchema,
  }).returns<string>(),
  'pins.update': call(
    pinSchema.pick({ id: true, name: true, shownIn: true }).partial().required({ id: true }).shape,
  ),
  'pins.points': call({ id: idSchema }).returns<PinPoints>(),

  'trash.record': call(recordReferenceSchema.shape).returns<TrashEntry>(),
  'trash.position': call({ sessionId: idSchema, id: idSchema }).returns<TrashEntry>(),
  'trash.system': call({ id: idSchema }).returns<TrashEntry>(),
  'trash.loudspeaker': call({ id: idSchema }).returns<TrashEntry>(),
  'trash.restore': call({ id: idSchema }),
}
