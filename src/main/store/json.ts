import { z } from 'zod'
import { LIMITS, requireAtMost } from '#shared/limits'
import { messageOf, Refusal } from '#shared/refusal'
import { FORMAT_VERSION } from '#shared/rig'
import { readBytes, writeAtomically } from './files'

class NewerFormat extends Refusal {}

export const spareOf = (path: string): string => `${path}.spare`

export function toJson(value: object): string {
  return `${JSON.stringify({ formatVersion: FORMAT_VERSION, ...value }, null, 2)}\n`
}

export async function writeJson(path: string, value: object, { spare = false } = {}): Promise<void> {
  await writeAtomically(path, toJson(value))
  // The change is stored by now, so a spare that cannot be renewed must not report it as lost.
  if (spare) await writeAtomically(spareOf(path), toJson(value)).catch(() => undefined)
}

/** How a file of an earlier version is read, and who hears that it was one. */
export interface Older<T> {
  /** The step from `version` to the next one. */
  readonly upgrade?: (stored: object, version: number) => object | undefined
  readonly onUpgraded?: (value: T) => void
}

export async function readJson<T>(path: string, schema: z.ZodType<T>, older: Older<T> = {}): Promise<T> {
  const bytes = await readBytes(path)
  requireAtMost(bytes.length, LIMITS.textBytes, `bytes in ${path}`)
  const text = new TextDecoder().decode(bytes)
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    throw new Refusal(`${path} is damaged: it is not valid JSON.`)
  }
  const version = value instanceof Object && 'formatVersion' in value ? value.formatVersion : undefined
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new NewerFormat(
      `${path} has format version ${version}, and this release reads up to ${FORMAT_VERSION}. ` +
        'Update Transaural Lab to open it. Nothing was changed.',
    )
  }
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1)
    throw new Refusal(`${path} is damaged: it has no valid formatVersion.`)
  try {
    for (let step = version; step < FORMAT_VERSION; step++)
      value = older.upgrade?.(value as object, step) ?? value
    const parsed = schema.parse(value)
    if (version < FORMAT_VERSION) older.onUpgraded?.(parsed)
    return parsed
  } catch (error) {
    if (!(error instanceof z.ZodError)) throw error
    const [issue] = error.issues
    throw new Refusal(`${path} is damaged at "${issue.path.join('.')}": ${issue.message}.`)
  }
}

/** Falls back on the spare copy, and says so in `damage`. */
export async function readJsonOrSpare<T>(
  path: string,
  schema: z.ZodType<T>,
  damage: string[],
  older: Older<T>,
): Promise<T> {
  try {
    return await readJson(path, schema, older)
  } catch (error) {
    if (error instanceof NewerFormat) throw error
    const value = await readJson(spareOf(path), schema, { upgrade: older.upgrade }).catch(() =>
      Promise.reject(error),
    )
    damage.push(`${messageOf(error)} Its spare copy is used instead.`)
    return value
  }
}
