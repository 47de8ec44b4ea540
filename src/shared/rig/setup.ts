import { z } from 'zod'
import { bufferFramesSchema, channelSchema } from '../audio-device'
import { hearingSchema } from '../measurement/quick'
import { type Tone, TONES } from '../evaluation/target'
import { sweepSettings } from '../measurement/stimulus'
import { numberSetting } from '../settings'
import { MOST_LOUDSPEAKERS } from '../signal/paths'
import { environmentSchema } from '../simulation/scenes'
import { type CalibratorReading, calibratorReadingSchema } from './calibrator'
import { idSchema, nameSchema, notesSchema } from './common'
import { type Loudspeaker, loudspeakerSchema, mainPairOf, outputsOf } from './loudspeakers'
import { trackerSetupSchema } from './tracker'

export const SIMULATED_API = 'simulated'

/** Devices are kept by name, because their ids change from one start to the next. */
export const deviceChoiceSchema = z.object({
  api: z.string(),
  inputDevice: z.string(),
  outputDevice: z.string(),
  sampleRateHz: z.number().int().min(44100).max(192000),
  bufferFrames: bufferFramesSchema.optional(),
})
export type DeviceChoice = z.infer<typeof deviceChoiceSchema>

/** A named choice among the rig's loudspeakers. Systems may share them. */
export const systemSchema = z.object({
  id: idSchema,
  name: nameSchema,
  /** Of like loudspeakers with no role, the first are proposed for plain stereo. */
  loudspeakerIds: z
    .array(idSchema)
    .min(2, 'A system needs at least two loudspeakers.')
    .max(MOST_LOUDSPEAKERS, `A system can have at most ${MOST_LOUDSPEAKERS} loudspeakers.`)
    .refine((ids) => new Set(ids).size === ids.length, 'A system cannot have one loudspeaker twice.'),
  /** The sweeps' peak level. While it is null, the level check runs before the next take and sets it. */
  levelDb: z.number().min(-120).max(0).nullable(),
  /** What the last level check found of each loudspeaker, which quick takes go by. */
  hearings: z.array(hearingSchema).optional(),
})
export type System = z.infer<typeof systemSchema>

const microphoneSchema = z.object({ input: channelSchema, calibrationId: idSchema.nullable() })

export const levelSettings = z.object({
  levelDb: numberSetting({
    label: 'Sweep level',
    help: 'The peak level of the sweeps. It starts low; the level check finds a good one.',
    unit: 'dBFS',
    min: -80,
    max: 0,
    default: -30,
  }),
  ceilingDb: numberSetting({
    label: 'Ceiling',
    help: 'Nothing that this rig plays ever peaks above this level.',
    unit: 'dBFS',
    min: -80,
    max: 0,
    default: -12,
  }),
  countdownSeconds: numberSetting({
    label: 'Countdown',
    help: 'The wait before the first sweep, to get out and shut the door.',
    unit: 's',
    min: 0,
    max: 120,
    integer: true,
    default: 5,
  }),
})

/** What a rig is for: filters for anyone in a seat, filters for one's own ears, or all that the lab can do. */
export const goalSchema = z.enum(['seat', 'ears', 'lab'])
export type Goal = z.infer<typeof goalSchema>

export const setupFields = z.object({
  name: nameSchema,
  notes: notesSchema,
  device: deviceChoiceSchema.nullable(),
  /** What the simulator puts round the head. */
  environment: environmentSchema,
  loudspeakers: z.array(loudspeakerSchema),
  systems: z.array(systemSchema).min(1),
  ears: z.object({ left: microphoneSchema, right: microphoneSchema }),
  /** The free-field microphone that stands in for the head in a reference take. */
  reference: microphoneSchema,
  loopbackInput: channelSchema.nullable(),
  /** They are absent until the user reads a calibrator in the live view. */
  calibratorReadings: z.array(calibratorReadingSchema).optional(),
  levels: levelSettings.omit({ levelDb: true }),
  sweep: sweepSettings,
  /** The tone that new designs start with. A rig that names none has a flat one. */
  tone: z.enum(Object.keys(TONES) as Tone[]).optional(),
  /** It is absent until the user sets a head tracker up. */
  tracker: trackerSetupSchema.optional(),
  /** It chooses the window's steps and changes no result. Without it the window shows the full lab. */
  goal: goalSchema.optional(),
})

/** The contents of rig.json. */
export const setupSchema = setupFields.refine(
  ({ loudspeakers, systems }) =>
    systems.every(({ loudspeakerIds }) =>
      loudspeakerIds.every((id) => loudspeakers.some((each) => each.id === id)),
    ),
  { path: ['systems'], message: 'A system names a loudspeaker that the rig does not have' },
)
export type Setup = z.infer<typeof setupSchema>

/** In the system's order. */
export function loudspeakersOf(
  { loudspeakers }: Setup,
  { loudspeakerIds }: Pick<System, 'loudspeakerIds'>,
): Loudspeaker[] {
  return loudspeakerIds.flatMap((id) => loudspeakers.find((loudspeaker) => loudspeaker.id === id) ?? [])
}

/** rig.json repeats `outputs` and `speakers` in each system, where programs written for version 1 look for them. */
export function withVersion1Fields(setup: Setup): object {
  const systems = setup.systems.map((system) => {
    const loudspeakers = loudspeakersOf(setup, system)
    return { ...system, outputs: outputsOf(loudspeakers), speakers: mainPairOf(loudspeakers) }
  })
  return { ...setup, systems }
}

export function sweepLevelDb({ levels }: Setup, system: System): number {
  return Math.min(levels.ceilingDb, system.levelDb ?? levelSettings.parse({}).levelDb)
}

export function isSimulated(setup: Setup): boolean {
  return setup.device?.api === SIMULATED_API
}

/** For the left and the right ear, the newest reading that was made with its present device, input and calibration curve. */
export function earReadings({
  ears,
  device,
  calibratorReadings = [],
}: Setup): (CalibratorReading | undefined)[] {
  return [ears.left, ears.right].map((ear) =>
    calibratorReadings.findLast(
      ({ inputDevice, input, calibrationId }) =>
        inputDevice === (device?.inputDevice ?? '') &&
        input === ear.input &&
        calibrationId === ear.calibrationId,
    ),
  )
}
