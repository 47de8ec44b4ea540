import { z } from 'zod'
import { channelSchema, type DeviceList } from '../audio-device'
import { type NamedBytes, namedBytesSchema } from '../formats/named-bytes'
import type { Finding } from '../measurement/findings'
import type { LevelReading } from '../measurement/level'
import type { Quality } from '../measurement/checks/quality'
import type { Hearing } from '../measurement/quick'
import type { Progress } from '../progress'
import { idSchema } from '../rig/common'
import { takeKindSchema } from '../rig/records'
import type { Spectrogram } from '../signal/spectrogram'
import { call, type Done } from './call'
import type { Diagnosis } from './doctor'
import { type OwnEarsReport, ownEarsRequestSchema, type OwnEarsResult } from './ears'
import { type LiveReport, seatingSchema } from './live'

const placeSchema = z.object({ sessionId: idSchema, positionId: idSchema, systemId: idSchema })
export type Place = z.infer<typeof placeSchema>

export interface TakeProgress extends Progress {
  /** While the countdown runs. */
  readonly secondsLeft?: number
  /** The index of the loudspeaker that is sounding. */
  readonly loudspeaker?: number
  readonly peakDb?: readonly number[]
}

export interface LevelCheck {
  /** Each microphone's RMS level with nothing playing, in dBFS. */
  readonly noiseDb: readonly number[]
  readonly levelDb: number
  /** There are none after an error. */
  readonly loudspeakers: readonly (Hearing & { readonly name: string })[]
  readonly findings: readonly Finding[]
}

const recordingRequestSchema = placeSchema.extend({
  /** One file, or several whose channels count on from one to the next. */
  recordings: z.array(namedBytesSchema).min(1).max(64),
  /** The two ears' channels, or the one of a reference microphone. */
  channels: z.array(channelSchema).min(1).max(2),
  played: namedBytesSchema,
  /** Null if `played` is our stimulus. Else it is a single sweep, played left and then right this much later. */
  spacingSeconds: z.number().positive().nullable(),
})

export const measureCalls = {
  'devices.list': call({}).returns<DeviceList>(),
  /** Reports the left ear, the right ear and any loopback until it is cancelled or the device is needed. */
  'devices.meters': call({}).returns<Done, LevelReading>(),
  /** Sets the system's sweep level, unless it finds an error. */
  'devices.checkLevel': call({ systemId: idSchema }).returns<LevelCheck>(),
  /** Plays a burst on one loudspeaker. */
  'devices.checkWiring': call({ systemId: idSchema, loudspeakerId: idSchema }).returns<Finding>(),
  /** Opens the rig's device, or else each back end's default one, and plays nothing but silence. */
  'devices.diagnose': call({}).returns<Diagnosis>(),
  /** Reports what the ears hear until it is cancelled. It is silent unless `seating` asks for chirps. */
  'live.watch': call({ systemId: idSchema, seating: seatingSchema.nullable() }).returns<Done, LiveReport>(),

  /** Guides a listener through the takes, designs for their own ears, and proves the design. */
  'ears.measure': call(ownEarsRequestSchema.shape).returns<OwnEarsResult, OwnEarsReport>(),
  /** These three answer with the new take's id. */
  'takes.measure': call({
    ...placeSchema.shape,
    kind: takeKindSchema,
    /** The design to play through, for a verification. */
    designId: idSchema.nullable(),
  }).returns<string, TakeProgress>(),
  'takes.fromRecording': call(recordingRequestSchema.shape).returns<string>(),
  'takes.reanalyse': call({ id: idSchema }).returns<string>(),

  /** The take becomes the one in use at its position. */
  'takes.accept': call({ id: idSchema }),
  'takes.quality': call({ id: idSchema }).returns<Quality | null>(),
  'takes.spectrogram': call({ id: idSchema, channel: z.number().int().min(0) }).returns<Spectrogram>(),
  'takes.storeUnsaved': call({}),
  'takes.discardUnsaved': call({}),

  'stimulus.file': call({
    systemId: idSchema,
    sampleRateHz: z.number().int().min(8000).max(192000),
    encoding: z.enum(['pcm16', 'pcm24', 'float32']),
  }).returns<NamedBytes>(),
}
