import { z } from 'zod'
import { channelSchema } from '../audio-device'
import { type Point, pointSchema, type SpeakerPair } from '../geometry'
import { idSchema, nameSchema } from './common'

export const bandSchema = z.object({ lowHz: z.number(), highHz: z.number() })

export const loudspeakerSchema = z.object({
  id: idSchema,
  name: nameSchema,
  output: channelSchema,
  place: pointSchema,
  /** Where filters may drive it. Null leaves that to be found from its response. */
  band: bandSchema.nullable(),
})
export type Loudspeaker = z.infer<typeof loudspeakerSchema>

/** A loudspeaker as it was when a take or a design was made. Later edits to the rig leave this alone. */
export const usedLoudspeakerSchema = loudspeakerSchema.omit({ band: true })
export type UsedLoudspeaker = z.infer<typeof usedLoudspeakerSchema>

export function idsOf(loudspeakers: readonly { readonly id: string }[]): string[] {
  return loudspeakers.map(({ id }) => id)
}

export function outputsOf(loudspeakers: readonly { readonly output: number }[]): number[] {
  return loudspeakers.map(({ output }) => output)
}

/** The places of the first two, on which plain stereo plays. */
export function mainPairOf([left, right]: readonly { readonly place: Point }[]): SpeakerPair {
  return { left: left.place, right: right.place }
}

/** "Front left" and "Front right", or plain "Left" and "Right" for the only pair of a rig. */
export function pairNames(systemName: string | null): [string, string] {
  // The cut leaves room for the side within the longest name.
  const stem = systemName?.slice(0, 100)
  return stem ? [`${stem} left`, `${stem} right`] : ['Left', 'Right']
}
