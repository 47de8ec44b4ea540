import { z } from 'zod'
import { nameSchema, recordSchema } from './common'

const shortText = z.string().max(400)

/** A trace that was kept from a plot, to lay over others. It is a copy, so it stays as it was when its source changes. */
export const pinSchema = recordSchema.extend({
  name: nameSchema,
  /** The plot, system and session that it came from. */
  origin: shortText,
  /** It can be shown in every plot that has these units. */
  xUnit: shortText,
  yUnit: shortText,
  /** How a plot's smoothing applies to it: to energy, to the energy that leaks, round the circle, to the values, or not at all. */
  smoothing: z.enum(['power', 'crosstalk', 'angle', 'values', 'none']),
  simulated: z.boolean(),
  /** The page's names for the plots that show it. */
  shownIn: z.array(shortText),
})
export type Pin = z.infer<typeof pinSchema>

/** Twenty seconds of impulse response at 48 kHz. */
const MOST_POINTS = 2 ** 20
const values = <T extends z.ZodType>(value: T): z.ZodArray<T> =>
  z.array(value).min(1).max(MOST_POINTS, 'That trace has too many points to be pinned.')

/** These lie in a file of their own, which is read only when the pin is shown. A null leaves a gap. */
export const pinPointsSchema = z
  .object({ x: values(z.number()), y: values(z.number().nullable()) })
  .refine(({ x, y }) => x.length === y.length, 'A trace needs one value for each of its points.')
export type PinPoints = z.infer<typeof pinPointsSchema>
