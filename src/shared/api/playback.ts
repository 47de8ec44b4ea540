import { z } from 'zod'
import { audioApiSchema, channelSchema, type DeviceList } from '../audio-device'
import { namedBytesSchema } from '../formats/named-bytes'
import type { PlayerReading } from '../playback/chain'
import { playbackSettings } from '../playback/settings'
import { idSchema } from '../rig/common'
import { call, type Done } from './call'

const channelPair = z.tuple([channelSchema, channelSchema])
const samples = z.custom<Float64Array>((value) => value instanceof Float64Array)
const filterSetSchema = z.object({
  kind: z.literal('filters'),
  sampleRateHz: z.number().positive(),
  paths: z.array(z.array(samples).min(2).readonly()).length(2).readonly(),
})

const sourceSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('noise') }),
  z.object({ kind: z.literal('file'), id: z.number(), startSeconds: z.number().min(0) }),
  /** A device of the same audio API as the output. */
  z.object({ kind: z.literal('input'), device: z.string(), channels: channelPair }),
])

const outputSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('loudspeakers') }),
  z.object({
    kind: z.literal('headphones'),
    api: audioApiSchema,
    device: z.string(),
    channels: channelPair,
    sampleRateHz: z.number().int().min(8000).max(384000),
  }),
])

/** All that can change while it plays. */
const mixSchema = z.object({
  aim: z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('ears'), ears: z.enum(['left', 'both', 'right']) }),
    /** A set of null is KEMAR. */
    z.object({ kind: z.literal('placed'), azimuthDeg: z.number(), hrirSetId: idSchema.nullable() }),
  ]),
  filters: z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('bypass') }),
    z.object({ kind: z.literal('design'), id: idSchema }),
    /** `takeId` is the nominal head position, at which the draft is matched to bypass. */
    z.object({
      kind: z.literal('draft'),
      filters: filterSetSchema,
      takeId: idSchema,
      /** Those that the draft drives, if not all of the system's. */
      loudspeakerIds: z.array(idSchema).readonly().optional(),
    }),
  ]),
  /** The take whose plant the headphones play. Loudspeakers ignore it. */
  previewTakeId: idSchema.nullable(),
  volumeDb: playbackSettings.shape.volumeDb.unwrap(),
})
export type Mix = z.infer<typeof mixSchema>

const changeSchema = mixSchema.partial().extend({ seekSeconds: z.number().min(0).optional() })
export type MixChange = z.infer<typeof changeSchema>

const requestSchema = z.object({
  sessionId: idSchema.nullable(),
  systemId: idSchema,
  source: sourceSchema,
  output: outputSchema,
  mix: mixSchema,
  bufferMs: playbackSettings.shape.bufferMs.unwrap(),
})
export type PlayRequest = z.infer<typeof requestSchema>

export interface SoundFile {
  readonly id: number
  readonly name: string
  readonly seconds: number
  readonly sampleRateHz: number
  readonly channelCount: number
}

export interface PlaybackStatus extends PlayerReading {
  /** The gain that the filters being heard were given. Null if no take is left to match them on. */
  readonly matchGainDb: number | null
  /** The delay that bypass and all designs share. */
  readonly commonDelayMs: number
}

export const playbackCalls = {
  'devices.list': call({}).returns<DeviceList>(),
  /** The lab holds one file at a time, in memory. */
  'playback.load': call({ file: namedBytesSchema }).returns<SoundFile>(),
  /** Keeps a SOFA file in the rig, and answers with its id. */
  'hrirSets.add': call({ file: namedBytesSchema }).returns<string>(),
  /** Plays until it is cancelled. */
  'playback.play': call(requestSchema.shape).returns<Done, PlaybackStatus>(),
  /** A refused change leaves the sound as it was. */
  'playback.change': call(changeSchema.shape).returns<Done>(),
}
