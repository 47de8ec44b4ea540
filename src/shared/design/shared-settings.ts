import { choiceSetting, numberSetting, optionalNumberSetting } from '../settings'

export const DEFAULT_MAX_BOOST_DB = 12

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

/** Every method has these. */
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
    help: 'The highest frequency at which crosstalk is cancelled and the design is scored.',
    unit: 'Hz',
    min: 100,
    max: 96000,
    automatic: '12000',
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
  help: 'The most headroom that the filters may cost at equal loudness.',
  unit: 'dB',
  min: 0,
  max: 60,
} as const

/** For the methods that are here as their sources define them, which is with no limit. */
export const optionalBoostSetting = optionalNumberSetting({ ...BOOST_LIMIT, automatic: 'none' })

/** For the methods whose ideal filters go through `idealToFir`. */
export const limitSettings = {
  maxBoostDb: numberSetting({ ...BOOST_LIMIT, default: DEFAULT_MAX_BOOST_DB, slider: 'linear' }),
  maxLatencyMs: latencySetting('none'),
  outside: choiceSetting({
    label: 'Outside the band',
    help: 'What plays below and above the band.',
    choices: { stereo: 'Plain stereo', nothing: 'Nothing' },
    default: 'stereo',
  }),
  regularisationDb: regularisationSetting(
    'The least regularisation, relative to the mean level of the plant; the boost limit may raise it.',
    -40,
  ),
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
    slider: 'linear',
  })
}
