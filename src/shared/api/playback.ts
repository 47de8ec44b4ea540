import { z } from 'zod'
import { audioApiSchema, bufferFramesSchema, channelSchema } from '../audio-device'
import type { Indices } from '../evaluation/indices'
import type { VirtualSystem } from '../evaluation/virtual-system'
import { type NamedBytes, namedBytesSchema } from '../formats/named-bytes'
import { poseSchema } from '../geometry'
import type { PlayerReading } from '../playback/chain'
import { PLAYBACK_LIMITS } from '../playback/limits'
import { playbackSettings } from '../playback/settings'
import type { Progress } from '../progress'
import { idSchema } from '../rig/common'
import { bandSchema } from '../rig/loudspeakers'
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
  /** Whatever other programs play on an output that is made for them. */
  z.object({ kind: z.literal('programs'), makeDefault: z.boolean() }),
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

const filterChoiceSchema = z.discriminatedUnion('kind', [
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
])
export type FilterChoice = z.infer<typeof filterChoiceSchema>

const trackSchema = z
  .array(z.object({ timeSeconds: z.number(), pose: poseSchema }))
  .min(1)
  .max(PLAYBACK_LIMITS.trackRows, `The window takes a track of at most ${PLAYBACK_LIMITS.trackRows} rows.`)
  .readonly()

const motionSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('held'), pose: poseSchema }),
  /** The packets are those that a `tracker.listen` call receives. */
  z.object({ kind: z.literal('tracker') }),
  z.object({ kind: z.literal('track'), track: trackSchema }),
])

/** All that can change while it plays. */
const mixSchema = z.object({
  aim: z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('ears'), ears: z.enum(['left', 'both', 'right']) }),
    /** A set of null is KEMAR. */
    z.object({ kind: z.literal('placed'), azimuthDeg: z.number(), hrirSetId: idSchema.nullable() }),
  ]),
  filters: filterChoiceSchema,
  /** The take whose plant the headphones play. Loudspeakers ignore it. */
  previewTakeId: idSchema.nullable(),
  volumeDb: playbackSettings.shape.volumeDb.unwrap(),
})
export type Mix = z.infer<typeof mixSchema>

const changeSchema = mixSchema
  .partial()
  .extend({ seekSeconds: z.number().min(0).optional(), motion: motionSchema.optional() })
export type MixChange = z.infer<typeof changeSchema>

const requestSchema = z.object({
  sessionId: idSchema.nullable(),
  systemId: idSchema,
  source: sourceSchema,
  output: outputSchema,
  mix: mixSchema,
  /** This bank, and sources placed with this head, follow the pose. Any other bank plays at its nominal pose. */
  tracking: z.object({ bankId: idSchema, hrirSetId: idSchema.nullable(), motion: motionSchema }).optional(),
  bufferMs: playbackSettings.shape.trackedBufferMs.unwrap(),
  blockFrames: bufferFramesSchema.optional(),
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

/** What the ears of a measured position get through the chosen filters. */
export interface Prediction {
  readonly takeId: string
  readonly indices: Indices | null
  readonly curves: VirtualSystem
}

export interface RenderedFile {
  readonly file: NamedBytes
  readonly channelCount: number
  readonly gainDb: number
  readonly peakDb: number
  readonly warnings: readonly string[]
}

export const playbackCalls = {
  /**
   * The lab holds one file at a time, on disk. A long one comes in parts, each with the `offset` of its bytes, and all
   * but the last are answered with null.
   */
  'playback.load': call({
    file: namedBytesSchema,
    part: z.object({ offset: z.number().int().min(0), isLast: z.boolean() }).optional(),
  }).returns<SoundFile | null>(),
  /** Keeps a SOFA file in the rig, and answers with its id. */
  'hrirSets.add': call({ file: namedBytesSchema }).returns<string>(),
  /** Plays until it is cancelled. Progress comes only before the sound, while plants for a moving head are made. */
  'playback.play': call(requestSchema.shape).returns<Done, PlaybackStatus | Progress>(),
  /** A refused change leaves the sound as it was. */
  'playback.change': call(changeSchema.shape),
  /** A bank gets the take's own pose. Without a band, the default one is scored. */
  'playback.predict': call({
    systemId: idSchema,
    choice: filterChoiceSchema,
    takeId: idSchema,
    band: bandSchema.optional(),
  }).returns<Prediction>(),
  /** Without a gain, the peak is normalised. */
  'playback.render': call({
    file: namedBytesSchema,
    designId: idSchema,
    track: trackSchema.optional(),
    gainDb: z.number().min(-200).max(200).optional(),
  }).returns<RenderedFile>(),
}
