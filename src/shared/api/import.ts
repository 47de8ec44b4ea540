import { z } from 'zod'
import { namedBytesSchema } from '../formats/named-bytes'
import { poseSchema } from '../geometry'
import type { SofaChoices } from '../import/offer'
import { importOptionsSchema } from '../import/options'
import type { ImportPreview } from '../import/preview'
import { idSchema, nameSchema } from '../rig/common'
import { call } from './call'

/** A file that the lab has read and holds until it is imported or forgotten. */
export interface WaitingFile {
  readonly id: string
  readonly name: string
  /** Its kind and size, in a few words. */
  readonly summary: string
  readonly lacksRate: boolean
  readonly sofa: SofaChoices | null
}

export interface AddedCurve {
  readonly id: string
  readonly name: string
  readonly warnings: readonly string[]
}

const choice = { fileIds: z.array(idSchema).min(1), options: importOptionsSchema }

export const importCalls = {
  /** Curves go straight into the rig, and responses wait. If any file is refused, none is kept. */
  'import.read': call({ files: z.array(namedBytesSchema).min(1) }).returns<{
    readonly waiting: readonly WaitingFile[]
    readonly curves: readonly AddedCurve[]
  }>(),
  /** Refuses a file that holds no curve. */
  'import.curve': call({ file: namedBytesSchema }).returns<AddedCurve>(),
  'import.forget': call({ fileIds: z.array(idSchema) }),
  'import.preview': call({ ...choice, shownIndex: z.number().int().min(0) }).returns<ImportPreview>(),
  /** Takes a name and pose for each position of the preview, and answers with the session, which null makes anew. */
  'import.add': call({
    ...choice,
    sessionId: idSchema.nullable(),
    systemId: idSchema,
    positions: z.array(poseSchema.extend({ name: nameSchema })).min(1),
    nominalIndex: z.number().int().min(0),
    moveSpeakers: z.boolean().optional(),
  }).returns<string>(),
}
