import { z } from 'zod'
import { choiceSetting, numberSetting, optionalNumberSetting, switchSetting } from '../../settings'
import { basicSettings, gateSetting, optionalBoostSetting } from '../shared-settings'

/** The thesis counts its spans in bins of a 4096-point transform at 48 kHz, and its cuts in samples. */
const spanHz = (bins: number): number => Math.round((bins * 48000) / 4096)
const cutMs = (samples: number): number => Math.round((100 * samples) / 48) / 100

function span(
  quantity: 'Magnitude' | 'Phase',
  part: 'low' | 'high' | 'overall',
  bins: number,
): z.ZodDefault<z.ZodNumber> {
  const name = quantity.toLowerCase()
  const helps = {
    low: `The span of the moving average over the ${name} below the split.`,
    high: `The span of the moving average over the ${name} above the split.`,
    overall: `The span of the last moving average over the whole ${name}, which hides the split.`,
  }
  return numberSetting({
    label: `${quantity} smoothing, ${part}`,
    help: helps[part],
    unit: 'Hz',
    min: 10,
    max: 50000,
    default: spanHz(bins),
    slider: 'log',
    advanced: quantity === 'Phase',
  })
}

function frequency(label: string, help: string, automatic: string): ReturnType<typeof optionalNumberSetting> {
  return optionalNumberSetting({ label, help, unit: 'Hz', min: 5, max: 96000, automatic, advanced: true })
}

export const smoothedSettings = z.object({
  ...basicSettings,
  gateMs: gateSetting('⅛ of the filter'),
  maxBoostDb: optionalBoostSetting,
  magnitudeLowHz: span('Magnitude', 'low', 50),
  magnitudeHighHz: span('Magnitude', 'high', 400),
  top: choiceSetting({
    label: 'Above the band',
    help: 'Roll off, hold the gain of the top frequency, or play the direct filters at equal loudness with no cross-feed.',
    choices: { 'low-pass': 'Low-pass', shelf: 'Shelf', flat: 'Flat' },
    default: 'low-pass',
  }),
  crossover: switchSetting({
    label: 'Crossover to stereo',
    help: 'Hands the treble over to plain stereo through a linear-phase crossover.',
    default: false,
  }),
  crossoverFromHz: frequency('Crossover from', 'Where the crossover begins.', '¾ of the top'),
  crossoverToHz: frequency('Crossover to', 'Above this only plain stereo plays.', '⅚ of the top'),
  highPassHz: frequency(
    'High-pass',
    'The corner of the sixth-order Butterworth high-pass.',
    'half the bottom',
  ),
  magnitudeSplitHz: numberSetting({
    label: 'Magnitude split',
    help: 'Where the magnitude smoothing changes from its low span to its high one.',
    unit: 'Hz',
    min: 20,
    max: 20000,
    default: 1000,
    advanced: true,
  }),
  phaseSplitHz: frequency(
    'Phase split',
    'Where the phase smoothing changes from its low span to its high one.',
    'top of the band',
  ),
  phaseLowHz: span('Phase', 'low', 5),
  phaseHighHz: span('Phase', 'high', 500),
  phaseJoinHz: span('Phase', 'overall', 200),
})

export type SmoothedSettings = z.output<typeof smoothedSettings>

/** As tuned by ear in the thesis, for its ceiling pair and its headrest pair. */
export const SMOOTHED_PRESETS = {
  Front: { magnitudeLowHz: spanHz(100), magnitudeHighHz: spanHz(200), gateMs: cutMs(128) },
  Back: { magnitudeLowHz: spanHz(50), magnitudeHighHz: spanHz(400), gateMs: cutMs(256) },
}
