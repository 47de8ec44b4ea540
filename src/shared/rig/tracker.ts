import { z } from 'zod'
import { choiceSetting, numberSetting, optionalNumberSetting, switchSetting } from '../settings'
import { DEFAULT_FOLLOWING } from './tracker-defaults'

/** What a head tracker reports, under its own names: three lengths in metres and three angles in degrees. */
export const TRACKER_AXES = ['x', 'y', 'z', 'yaw', 'pitch', 'roll'] as const
export type TrackerAxis = (typeof TRACKER_AXES)[number]

export const trackerReadingSchema = z.record(z.enum(TRACKER_AXES), z.number())
export type TrackerReading = Readonly<z.infer<typeof trackerReadingSchema>>

const signedAxisSchema = z.object({ axis: z.enum(TRACKER_AXES), sign: z.literal([1, -1]) })

/** From a tracker that sends a tenth of the movement to one that sends centimetres for metres. */
export const SCALE_RANGE = { min: 0.1, max: 100 }

export const calibrationSchema = z.object({
  /** The reading of a head at the nominal position. */
  origin: trackerReadingSchema,
  /** Which of the tracker's axes gives each part of a pose. */
  axes: z.record(z.enum(['xM', 'yM', 'zM', 'yawDeg']), signedAxisSchema),
  /** The tracker sends this many times the real movement. Angles are not scaled. Without it the scale is 1. */
  scale: z.number().min(SCALE_RANGE.min).max(SCALE_RANGE.max).optional(),
})
export type TrackerCalibration = Readonly<z.infer<typeof calibrationSchema>>

export const trackerInputSettings = z.object({
  protocol: choiceSetting({
    label: 'Protocol',
    help: 'opentrack\'s output "UDP over network", Open Sound Control as SPARTA and the IEM suite take it, or no other program.',
    choices: { opentrack: 'opentrack', osc: 'OSC', camera: "This computer's camera" },
    default: 'opentrack',
  }),
  port: optionalNumberSetting({
    label: 'Port',
    help: 'The UDP port that the tracker sends to: usually 4242 for opentrack, and 9000 for OSC and the camera.',
    unit: '',
    min: 1,
    max: 65535,
    integer: true,
    automatic: 'usual',
  }),
  openToNetwork: switchSetting({
    label: 'Open to the network',
    help: 'Accepts packets from other devices, such as a phone. Anybody on that network can then move the head.',
    default: false,
  }),
})
export type TrackerInput = Readonly<z.infer<typeof trackerInputSettings>>
export type TrackerProtocol = TrackerInput['protocol']

export const followingSettings = z.object({
  smoothingMs: numberSetting({
    label: 'Smoothing',
    help: 'A longer time takes out more jitter. It does not delay a steady movement, but it does delay a start or a stop.',
    unit: 'ms',
    min: 5,
    max: 500,
    default: DEFAULT_FOLLOWING.smoothingMs,
    slider: 'log',
  }),
  predictionMs: numberSetting({
    label: 'Prediction',
    help: "How far ahead the head's place is predicted. The default stands for the player's delay, whatever that is; add the tracker's own lag.",
    unit: 'ms',
    min: 0,
    max: 200,
    default: DEFAULT_FOLLOWING.predictionMs,
    slider: 'linear',
  }),
})

export const trackerSetupSchema = z.object({
  input: trackerInputSettings.prefault({ protocol: 'opentrack' }),
  following: followingSettings.prefault({}),
  /** Null stands for the protocol's usual axes, with the origin at zero. */
  calibration: calibrationSchema.nullable().default(null),
})
export type TrackerSetup = Readonly<z.infer<typeof trackerSetupSchema>>

/** `play` has no camera. The window calibrates the camera's poses itself, and passes them on as OSC. */
export function asPlayHearsIt(tracker: TrackerSetup): TrackerSetup {
  if (tracker.input.protocol !== 'camera') return tracker
  return { ...tracker, input: { ...tracker.input, protocol: 'osc' }, calibration: null }
}
