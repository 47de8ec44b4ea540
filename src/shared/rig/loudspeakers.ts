import { z } from 'zod'
import { channelSchema } from '../audio-device'
import { type Point, pointSchema, type SpeakerPair } from '../geometry'
import { type DescribedLoudspeaker, roleSchema } from '../signal/roles'
import { driverSchema } from '../simulation/drivers'
import { idSchema, nameSchema } from './common'

export const bandSchema = z.object({ lowHz: z.number(), highHz: z.number() })

export const loudspeakerSchema = z.object({
  id: idSchema,
  name: nameSchema,
  output: channelSchema,
  place: pointSchema,
  /** Where filters may drive it. Null leaves that to be found from its response. */
  band: bandSchema.nullable(),
  /** What it plays of plain stereo. Without one, that is proposed from its place and its response. */
  role: roleSchema.nullish(),
  /** What the simulator makes of it. Without one it has the full range. */
  driver: driverSchema.optional(),
})
export type Loudspeaker = z.infer<typeof loudspeakerSchema>

/** A loudspeaker as it was when a take or a design was made. Later edits to the rig leave this alone. */
export const usedLoudspeakerSchema = loudspeakerSchema.omit({ band: true, role: true })
export type UsedLoudspeaker = z.infer<typeof usedLoudspeakerSchema>

export function idsOf(loudspeakers: readonly { readonly id: string }[]): string[] {
  return loudspeakers.map(({ id }) => id)
}

export function outputsOf(loudspeakers: readonly { readonly output: number }[]): number[] {
  return loudspeakers.map(({ output }) => output)
}

/** The places of the first two, which is all that format version 1 knew of a system. */
export function mainPairOf([left, right]: readonly { readonly place: Point }[]): SpeakerPair {
  return { left: left.place, right: right.place }
}

/** "Front left" and "Front right", or plain "Left" and "Right" for the only pair of a rig. */
export function pairNames(systemName: string | null): [string, string] {
  // The cut leaves room for the side within the longest name.
  const stem = systemName?.slice(0, 100)
  return stem ? [`${stem} left`, `${stem} right`] : ['Left', 'Right']
}

/** What the rig says now of loudspeakers that a take or a design used. One that has left it keeps only its name. */
export function describedNow(
  present: readonly Loudspeaker[],
  used: readonly Pick<UsedLoudspeaker, 'id' | 'name'>[],
): DescribedLoudspeaker[] {
  return used.map(({ id, name }) => {
    const now = present.find((loudspeaker) => loudspeaker.id === id)
    return { name: now?.name ?? name, band: now?.band ?? null, role: now?.role }
  })
}
