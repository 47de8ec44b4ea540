import { z } from 'zod'
import { channelSchema } from '../audio-device'
import type { Bundle, PathExport } from '../export/export-paths'
import { SESSION_FORMAT_NAMES } from '../export/export-session'
import { TARGET_NAMES } from '../export/targets'
import { type NamedBytes, namedBytesSchema } from '../formats/named-bytes'
import { idSchema } from '../rig/common'
import { settingValuesSchema } from '../settings'
import { call } from './call'

const target = { format: z.enum(TARGET_NAMES), settings: settingValuesSchema }

/** An export answers with bytes and writes nothing: where they go is for the user to say. */
export const exportCalls = {
  /** Without `outputs`, each loudspeaker plays on its output in the rig. */
  'export.design': call({
    id: idSchema,
    sessionId: idSchema.optional(),
    outputs: z.array(channelSchema).optional(),
    ...target,
  }).returns<PathExport>(),
  /** The id is a take's. */
  'export.plant': call({ id: idSchema, systemId: idSchema, ...target }).returns<PathExport>(),
  'export.session': call({
    sessionId: idSchema,
    systemId: idSchema,
    format: z.enum(SESSION_FORMAT_NAMES),
  }).returns<Bundle>(),
  /** With `designId` null, the report covers every design of the session. */
  'export.report': call({ sessionId: idSchema, designId: idSchema.nullable() }).returns<NamedBytes>(),
  /** A systemd user unit that plays the design as the computer's output. */
  'export.service': call({ id: idSchema, settings: settingValuesSchema }).returns<NamedBytes>(),

  'archive.export': call({}).returns<NamedBytes>(),
  /** Makes a new rig in the library from a zip, and opens it. */
  'archive.import': call(namedBytesSchema.shape),
}
