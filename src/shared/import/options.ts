import { z } from 'zod'
import { MOST_LOUDSPEAKERS } from '../signal/paths'
import { FIRST_AXES } from './channels'

const ordinal = z.number().int().min(1)
const perLoudspeaker = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> =>
  z.array(item).min(2).max(MOST_LOUDSPEAKERS)

/** What the user may say about an import. Everything counts from 1. */
export const importOptionsSchema = z.object({
  loudspeakers: z.number().int().min(2).max(MOST_LOUDSPEAKERS).optional(),
  /**
   * The channels that become the paths, in file order, by number or name. Numbers count on through a position's
   * files. A name is looked up in one file after the other.
   */
  channels: z
    .array(z.union([ordinal, z.string()]))
    .min(1)
    .max(2 * MOST_LOUDSPEAKERS)
    .optional(),
  /** What the first axis counts in an array of two loudspeakers by two ears. */
  firstAxis: z.enum(FIRST_AXES).optional(),
  /** For files that carry no rate. */
  sampleRateHz: z.number().positive().optional(),
  /** Cuts all but this much before the first arrival. */
  leadInMs: z.number().min(0).max(10_000).optional(),
  /** The loudspeakers of a SOFA file, by direction or by number, the main left and right first. */
  azimuthsDeg: perLoudspeaker(z.number().min(-360).max(360)).optional(),
  emitters: perLoudspeaker(ordinal).optional(),
  /** The head positions of a SOFA or MAT file. */
  measurements: z.array(ordinal).min(1).optional(),
})
export type ImportOptions = Readonly<z.infer<typeof importOptionsSchema>>

/** The number of loudspeakers that the options give or imply, if they do. */
export function statedLoudspeakers(options: ImportOptions): number | undefined {
  const { loudspeakers, emitters, azimuthsDeg, channels = [] } = options
  return (
    loudspeakers ??
    (emitters ?? azimuthsDeg)?.length ??
    (channels.length >= 4 ? channels.length >> 1 : undefined)
  )
}

export const loudspeakersOf = (options: ImportOptions): number => statedLoudspeakers(options) ?? 2
