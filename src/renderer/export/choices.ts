import { z } from 'zod'
import { SESSION_FORMATS } from '#shared/export/export-session'
import { TARGETS } from '#shared/export/targets'
import { settingValuesSchema } from '#shared/settings'
import { useRemembered } from '../ui/use-remembered'

export const PARTS = {
  bank: 'Bank',
  filters: 'Filters',
  service: 'At login',
  plant: 'One position',
  session: 'All positions',
  report: 'Report',
  rig: 'Whole rig',
}

const keyOf = <Key extends string>(table: Record<Key, unknown>): z.ZodType<Key> =>
  z.enum(Object.keys(table) as Key[])
const pathChoices = z
  .object({ format: keyOf(TARGETS), settings: z.record(z.string(), settingValuesSchema) })
  .default(() => ({ format: 'wav' as const, settings: {} }))

const choicesSchema = z.object({
  part: keyOf(PARTS).default('filters'),
  filters: pathChoices,
  plant: pathChoices,
  /** The outputs that the user has set, by the id of the loudspeaker. */
  outputs: z.record(z.string(), z.number()).default({}),
  sessionFormat: keyOf(SESSION_FORMATS).default('wav'),
})

/** They go with the user's DSP and not with a rig, so they are in no store, which would end with its rig. */
export const choices = useRemembered('export', choicesSchema, 'reload').value
