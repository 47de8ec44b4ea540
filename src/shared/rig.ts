import { z } from 'zod'
import { idSchema, recordSchema } from './rig/common'
import { loudspeakerSchema } from './rig/loudspeakers'
import { pinSchema } from './rig/pins'
import {
  curveSchema,
  designSchema,
  hrirSetSchema,
  photoSchema,
  positionSchema,
  sessionSchema,
  takeSchema,
} from './rig/records'
import { type Setup, systemSchema } from './rig/setup'
import { runSchema, soundSchema, studySchema } from './rig/study'

/** Stands in every JSON file of a rig. A change that an older rig would not parse under needs an upgrade. */
export const FORMAT_VERSION = 3

export const SETUP_FILE = 'rig.json'

/**
 * A record is the folder `<folder>/<id>`, which holds `file` and the record's other files. Records that others
 * hang on keep a spare copy of `file`, so that one damaged file cannot cost them all.
 */
export const COLLECTIONS = {
  sessions: { folder: 'sessions', file: 'session.json', schema: sessionSchema, spare: true },
  takes: { folder: 'takes', file: 'take.json', schema: takeSchema, spare: false },
  designs: { folder: 'designs', file: 'design.json', schema: designSchema, spare: false },
  curves: { folder: 'curves', file: 'curve.json', schema: curveSchema, spare: false },
  photos: { folder: 'photos', file: 'photo.json', schema: photoSchema, spare: false },
  pins: { folder: 'pins', file: 'pin.json', schema: pinSchema, spare: false },
  hrirSets: { folder: 'hrir-sets', file: 'set.json', schema: hrirSetSchema, spare: false },
  studies: { folder: 'studies', file: 'study.json', schema: studySchema, spare: true },
  runs: { folder: 'runs', file: 'run.json', schema: runSchema, spare: true },
  sounds: { folder: 'sounds', file: 'sound.json', schema: soundSchema, spare: false },
} as const

export type Collection = keyof typeof COLLECTIONS
export const COLLECTION_NAMES = Object.keys(COLLECTIONS) as Collection[]
export type RecordOf<C extends Collection> = z.infer<(typeof COLLECTIONS)[C]['schema']>

/** Every collection, oldest record first. */
export type Records = { readonly [C in Collection]: readonly RecordOf<C>[] }

export const recordReferenceSchema = z.object({ collection: z.enum(COLLECTION_NAMES), id: idSchema })
export type RecordReference = z.infer<typeof recordReferenceSchema>

/** One deletion. Positions, systems and loudspeakers have no folder of their own, so the entry holds them. */
export const trashEntrySchema = recordSchema.extend({
  label: z.string(),
  records: z.array(recordReferenceSchema),
  position: z.object({ sessionId: idSchema, index: z.number(), value: positionSchema }).optional(),
  system: z
    .object({ index: z.number(), value: systemSchema, loudspeakers: z.array(loudspeakerSchema) })
    .optional(),
  loudspeaker: z
    .object({
      index: z.number(),
      value: loudspeakerSchema,
      /** Where it stood in each system that had it. */
      systems: z.array(z.object({ id: idSchema, index: z.number() })),
    })
    .optional(),
})
export type TrashEntry = z.infer<typeof trashEntrySchema>

/** All that a rig holds, except its audio. */
export interface Rig extends Records {
  readonly folder: string
  readonly setup: Setup
  readonly trash: readonly TrashEntry[]
  /** A sentence for each file that could not be read. */
  readonly damage: readonly string[]
}
