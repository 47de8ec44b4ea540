import { z } from 'zod'
import { channelSchema } from '../audio-device'
import { poseSchema, speakerPairSchema, temperatureSchema } from '../geometry'
import { findingSchema } from '../measurement/findings'
import { stimulusPlanSchema } from '../measurement/stimulus'
import { settingValuesSchema } from '../settings'
import { curvePointsSchema } from '../signal/curve'
import { roleSchema } from '../signal/roles'
import { environmentSchema } from '../simulation/scenes'
import { idSchema, nameSchema, notesSchema, recordSchema } from './common'
import { bandSchema, usedLoudspeakerSchema } from './loudspeakers'
import { deviceChoiceSchema } from './setup'
import { calibrationSchema } from './tracker'

export const positionSchema = poseSchema.extend({ id: idSchema, name: nameSchema })
export type Position = z.infer<typeof positionSchema>

/** Whose own ears were measured. Null is a dummy head. */
const personSchema = nameSchema.nullable()

/** The coordinates of poses that a tracker gave. */
const trackerFrameSchema = z.object({
  protocol: z.string(),
  /** It made those poses from the tracker's readings. */
  calibration: calibrationSchema,
  /** What the rig had at that time, by which a later set-up or recentre is noticed. */
  ofRig: calibrationSchema,
})

export const sessionSchema = recordSchema.extend({
  name: nameSchema,
  /** The first is the nominal head position. */
  positions: z.array(positionSchema),
  /** Where new designs end the plant, after the first arrival. Null leaves that to each method. */
  gateMs: z.number().positive().nullable(),
  person: personSchema,
  temperatureC: temperatureSchema,
  notes: notesSchema,
  /** It is absent unless a tracker gave the takes' poses. */
  tracker: trackerFrameSchema.optional(),
})
export type Session = z.infer<typeof sessionSchema>

export const takeKindSchema = z.enum(['plant', 'reference', 'verification'])
export type TakeKind = z.infer<typeof takeKindSchema>

export const takeSchema = recordSchema.extend({
  sessionId: idSchema,
  positionId: idSchema,
  /** Where the head was. Null if the position had gone before the take was upgraded from an earlier version. */
  pose: poseSchema.nullable(),
  /** The pose is what a head tracker reported, in its own coordinates. Without this, the pose was typed. */
  poseSource: z.literal('tracker').optional(),
  person: personSchema,
  /** The system that was measured. The take also serves every system whose loudspeakers are all among its own. */
  systemId: idSchema,
  /** In the order of the plant's rows. Those of a verification are the two inputs instead. */
  loudspeakers: z.array(usedLoudspeakerSchema).min(2),
  /** A verification was played through the design `designId`. */
  kind: takeKindSchema,
  designId: idSchema.nullable(),
  /** `recorded` is a recording of our stimulus or another sweep that was made with other equipment. */
  origin: z.enum(['measured', 'simulated', 'recorded', 'imported']),
  /** A take is pending until the user decides. A failed one has a recording but no plant. */
  status: z.enum(['accepted', 'pending', 'rejected', 'failed']),
  /** When the user went back to this take, although a later one stays in use for other loudspeakers. */
  chosenAt: z.iso.datetime().optional(),
  sampleRateHz: z.number().positive(),
  driftPpm: z.number().nullable(),
  findings: z.array(findingSchema),
  /** The effective separation that filters from this take would reach if its errors were the only limit. */
  usableSeparationDb: z.number().nullable(),
  temperatureC: temperatureSchema,
  notes: notesSchema,
  stimulus: stimulusPlanSchema.nullable(),
  /** The recording holds `inputs` in this order, and then the loopback if there was one. */
  wiring: deviceChoiceSchema
    .extend({
      outputs: z.array(channelSchema),
      inputs: z.array(channelSchema),
      loopbackInput: channelSchema.nullable(),
    })
    .nullable(),
  /** What the simulator modelled, for a simulated take. `speakers` repeats the places of the main pair. */
  scene: z.object({ environment: environmentSchema, speakers: speakerPairSchema }).nullable(),
  /** The names of the calibration curves that were taken out of the plant. */
  calibrations: z.array(z.string()),
  /** Those curves themselves, by ear. Null where they were not kept. */
  calibrationCurves: z
    .object({ left: curvePointsSchema.nullable(), right: curvePointsSchema.nullable() })
    .nullable(),
  /** The names that the user's files had. They are kept beside the take as source-1, source-2 and so on. */
  sourceNames: z.array(z.string()),
})
export type Take = z.infer<typeof takeSchema>

const designSourceSchema = z.object({
  takeId: idSchema,
  positionId: idSchema,
  weight: z.number().positive(),
  /** The position as it was then. Both are null if it had gone before the design was upgraded from version 1. */
  name: nameSchema.nullable(),
  pose: poseSchema.nullable(),
})

/** A design belongs to the rig, and serves every session that has takes of its loudspeakers. */
export const designSchema = recordSchema.extend({
  name: nameSchema,
  /** Where it was made. The design outlives that session. */
  sessionId: idSchema,
  systemId: idSchema,
  /** In the order of the filters' outputs. */
  loudspeakers: z.array(usedLoudspeakerSchema).min(2),
  /** These two are as in the nominal take. */
  temperatureC: temperatureSchema,
  person: personSchema,
  /** As in its session. */
  tracker: trackerFrameSchema.optional(),
  method: z.string(),
  /** As they were asked for; null stands for automatic. */
  settings: settingValuesSchema,
  /** The settings with the values that took effect. A design of format version 1 has none. */
  resolved: settingValuesSchema.nullable().default(null),
  /** Where each loudspeaker is driven. From 0 Hz to half the sample rate is no limit. */
  usableBands: z.array(bandSchema).readonly().nullable().default(null),
  /** Without them, the first two loudspeakers played plain stereo. */
  roles: z.array(roleSchema).readonly().optional(),
  /** The holes and steps in its level at the ears that were found when it was made. */
  levelFaults: z.array(z.string()).readonly().optional(),
  /** The first is the nominal head position. */
  sources: z.array(designSourceSchema).min(1),
  target: z.object({ name: nameSchema, points: curvePointsSchema }).nullable(),
  referenceTakeId: idSchema.nullable(),
  simulated: z.boolean(),
  sampleRateHz: z.number().positive(),
  taps: z.number().int().positive(),
  latencySamples: z.number(),
  band: bandSchema,
})
export type DesignRecord = z.infer<typeof designSchema>

export const curveSchema = recordSchema.extend({ name: nameSchema, points: curvePointsSchema })
export type CurveRecord = z.infer<typeof curveSchema>

export const PHOTO_TYPES = { 'image/jpeg': 'photo.jpg', 'image/png': 'photo.png' } as const

/** A picture of a session, or of one of its takes. */
export const photoSchema = recordSchema.extend({
  name: nameSchema,
  sessionId: idSchema,
  takeId: idSchema.nullable(),
  mediaType: z.enum(Object.keys(PHOTO_TYPES) as (keyof typeof PHOTO_TYPES)[]),
})
export type Photo = z.infer<typeof photoSchema>

export const hrirSetSchema = recordSchema.extend({ name: nameSchema })
