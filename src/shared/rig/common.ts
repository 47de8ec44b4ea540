import { z } from 'zod'

/** Ids name folders, so they hold nothing that a file system could read as a path. Names never do. */
export const idSchema = z.string().regex(/^[a-z0-9][a-z0-9-]{0,63}$/)

export const MAX_NAME_LENGTH = 120
export const nameSchema = z
  .string()
  .trim()
  .min(1, 'A name cannot be empty.')
  .max(MAX_NAME_LENGTH, `A name can have at most ${MAX_NAME_LENGTH} characters.`)

export const notesSchema = z.string().max(20000)

/** What every stored record has. */
export const recordSchema = z.object({ id: idSchema, createdAt: z.iso.datetime() })
export type StoredRecord = z.infer<typeof recordSchema>

/** `wanted`, or else `wanted 2`, `wanted 3` and so on, whichever is first not among `taken`. */
export function unusedName(wanted: string, taken: readonly { readonly name: string }[]): string {
  const names = new Set(taken.map(({ name }) => name))
  let name = wanted.slice(0, MAX_NAME_LENGTH)
  for (let count = 2; names.has(name); count++) name = `${wanted.slice(0, MAX_NAME_LENGTH - 6)} ${count}`
  return name
}
