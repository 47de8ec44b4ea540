import { z } from 'zod'

/** A file on its way in from the user, or out to them. */
export const namedBytesSchema = z.object({
  name: z.string().max(1024),
  bytes: z.custom<Uint8Array>((value) => value instanceof Uint8Array),
})
export type NamedBytes = Readonly<z.infer<typeof namedBytesSchema>>
