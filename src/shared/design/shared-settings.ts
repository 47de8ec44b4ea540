import { targetSettings } from '../evaluation/target'
import { choiceSetting, numberSetting, optionalNumberSetting } from '../settings'

/** A usual amplifier and loudspeaker have about this much to spare at a normal listening level. */
const DEFAULT_MAX_BOOST_DB = 12

export const DEFAULT_REGULARISATION_DB = -40

/** Away from the nominal position, whatever the filters play ahead of their peak is heard as a pre-echo. */
export const MOVING_LATENCY_MS = 20

/** The gate, for a method that says in its own words what an automatic one is. */
export function gateSetting(automatic: string): ReturnType<typeof optionalNumberSetting> {
  return optionalNumberSetting({
    label: 'Gate',
    help: 'How much of the responses after the first arrival the design sees.',
    unit: 'ms',
    min: 0.5,
    max: 10000,
    automatic,
    advanced: true,
  })
}

/** Every method has these settings. */
export const basicSettings = {
  lowHz: optionalNumberSetting({
    label: 'Band from',
    help: 'The lowest frequency at which crosstalk is cancelled and the design is scored.',
    unit: 'Hz',
    min: 10,
    max: 20000,
    automatic: '200',
  }),
  highHz: optionalNumberSetting({
    label: 'Band to',
    help: 'The highest frequency at which crosstalk is cancelled and the design is scored; automatic is 12 kHz, or less at a low rate.',
    unit: 'Hz',
    min: 100,
    max: 96000,
    automatic: 'by rate',
  }),
  taps: optionalNumberSetting({
    label: 'Filter length',
    help: 'Longer filters resolve more of the bass and of the room; automatic is 4096 taps at 44.1 and 48 kHz.',
    unit: 'taps',
    min: 16,
    max: 131072,
    integer: true,
    automatic: 'by rate',
  }),
  gateMs: gateSetting('filter length'),
}

const BOOST_LIMIT = {
  label: 'Boost limit',
  help: 'The highest gain that the filters may have at any frequency, at equal loudness.',
  unit: 'dB',
  min: 0,
  max: 60,
} as const

/** The methods that follow their sources to the letter have no boost limit unless one is set. */
export const optionalBoostSetting = optionalNumberSetting({ ...BOOST_LIMIT, automatic: 'none' })

/** The methods whose ideal filters go through `idealToFir` have these settings. */
export const limitSettings = {
  maxBoostDb: numberSetting({ ...BOOST_LIMIT, default: DEFAULT_MAX_BOOST_DB, slider: 'linear' }),
  maxLatencyMs: latencySetting('none'),
  outside: choiceSetting({
    label: 'Outside the band',
    help: 'What plays below and above the band.',
    choices: { stereo: 'Plain stereo', nothing: 'Nothing' },
    default: 'stereo',
    advanced: true,
  }),
  regularisationDb: regularisationSetting(
    'The least regularisation, relative to the mean level of the plant; the boost limit may raise it.',
    DEFAULT_REGULARISATION_DB,
  ),
}

/** The methods for any number of loudspeakers have these settings. */
export const temperatureSettings = {
  temperatureToleranceC: numberSetting({
    label: 'Temperature tolerance',
    help: 'The filters also serve air that is this much warmer or colder, at some cost in depth.',
    unit: '°C',
    min: 0,
    max: 30,
    default: 0,
  }),
  temperatureShiftC: numberSetting({
    label: 'Temperature shift',
    help: 'The filters are made for air that is this much warmer than during the measurement; negative is colder.',
    unit: '°C',
    min: -50,
    max: 50,
    default: 0,
    advanced: true,
  }),
}

export function latencySetting(automatic: string): ReturnType<typeof optionalNumberSetting> {
  const help =
    'The most that the filters may delay the sound; less gives less pre-echo and, in a room, more colouration.'
  return optionalNumberSetting({ label: 'Latency limit', help, unit: 'ms', min: 0, max: 1000, automatic })
}

export function regularisationSetting(help: string, defaultDb: number): ReturnType<typeof numberSetting> {
  return numberSetting({
    label: 'Regularisation',
    help,
    unit: 'dB',
    min: -120,
    max: 0,
    default: defaultDb,
    advanced: true,
    slider: 'linear',
  })
}

/** The methods that take a target have these settings. */
export const toneSettings = {
  ...targetSettings.shape,
  balanceDb: numberSetting({
    label: 'Right microphone low by',
    help: 'How much less sensitive the right ear’s microphone is than the left one; the filters then leave the true ears equal.',
    unit: 'dB',
    min: -20,
    max: 20,
    default: 0,
    advanced: true,
  }),
}

/** All settings of a method that takes any number of loudspeakers and goes through `idealToFir`. */
export const solverSettings = { ...basicSettings, ...limitSettings, ...toneSettings, ...temperatureSettings }

/** The same for a method that serves a moving head. */
export const movingSettings = { ...solverSettings, maxLatencyMs: latencySetting(String(MOVING_LATENCY_MS)) }
