// The level that a design aims for at the ears: a tone, and the user's own shape on top of it.
import { z } from 'zod'
import { choiceSetting, numberSetting, parseSettings, type SettingValues } from '../settings'
import { curveAt, type CurvePoints } from '../signal/curve'
import { powerToDb } from '../signal/decibels'
import { smoothOverOctaves } from '../signal/octave-smoothing'
import type { PathSpectra } from '../signal/path-spectra'
import { powerAt } from '../signal/spectrum'

export const TONES = { flat: 'Binaural recordings', natural: 'Stereo music' } as const
export type Tone = keyof typeof TONES

export const targetSettings = z.object({
  tone: choiceSetting({
    label: 'What will be played',
    help: 'Binaural recordings hold the ear’s resonance already, and need a flat response. Stereo music needs the natural tone that plain stereo has at the ears.',
    choices: TONES,
    default: 'flat',
  }),
  bassDb: numberSetting({
    label: 'Bass shelf',
    help: 'Raises the bass at the ears by this much.',
    unit: 'dB',
    min: -12,
    max: 12,
    default: 0,
  }),
  bassHz: numberSetting({
    label: 'Bass shelf at',
    help: 'Where the bass shelf has half its height.',
    unit: 'Hz',
    min: 30,
    max: 500,
    default: 100,
  }),
  tiltDb: numberSetting({
    label: 'Tilt',
    help: 'How much the level at the ears rises with each octave; negative is darker.',
    unit: 'dB/oct',
    min: -3,
    max: 3,
    default: 0,
  }),
})

export type EarTarget = z.output<typeof targetSettings> & { readonly curve?: CurvePoints }

/** The target that these settings and an imported curve give. Other settings among them are ignored. */
export function earTargetOf(
  { tone, bassDb, bassHz, tiltDb }: Partial<SettingValues>,
  curve?: CurvePoints,
): EarTarget {
  return { ...parseSettings(targetSettings, { tone, bassDb, bassHz, tiltDb }), curve }
}

/** The tilt ends where hearing does. */
const TILTED = { lowHz: 20, highHz: 20000 }

/** The user's own part of the target: shelf, tilt and curve. */
export function shapeDb(
  { bassDb, bassHz, tiltDb, curve }: EarTarget,
  frequenciesHz: Float64Array,
): Float64Array {
  if (bassDb === 0 && tiltDb === 0 && !curve) return new Float64Array(frequenciesHz.length)
  return frequenciesHz.map(
    (hz) =>
      bassDb / (1 + (hz / bassHz) ** 4) +
      tiltDb * Math.log2(Math.min(TILTED.highHz, Math.max(TILTED.lowHz, hz)) / 1000) +
      (curve ? curveAt(curve, hz) : 0),
  )
}

/** The two channels of ordinary music have about this correlation. */
const MUSIC_CORRELATION = 0.5
/** Half an octave keeps the ear's resonance, and leaves out the room's fine structure. */
const TONE_OCTAVES = 1 / 2

/** The smoothed level of music, as the mean of both ears. `ears` runs from the two inputs to them. */
export function musicLevelsDb(ears: PathSpectra, frequenciesHz: Float64Array): Float64Array {
  const power = new Float64Array(frequenciesHz.length)
  for (const ear of [0, 1]) {
    const [left, right] = [ears[0][ear], ears[1][ear]]
    for (let k = 0; k < power.length; k++) {
      const cross = left.re[k] * right.re[k] + left.im[k] * right.im[k]
      power[k] += (powerAt(left, k) + powerAt(right, k)) / 2 + MUSIC_CORRELATION * cross
    }
  }
  return smoothOverOctaves(frequenciesHz, power, TONE_OCTAVES).map(powerToDb)
}

/** The whole target, up to a constant. `stereo` runs from the two inputs to the ears with no filters. */
export function targetLevelsDb(
  target: EarTarget,
  stereo: PathSpectra,
  frequenciesHz: Float64Array,
): Float64Array {
  const levelsDb = shapeDb(target, frequenciesHz)
  if (target.tone === 'natural') musicLevelsDb(stereo, frequenciesHz).forEach((db, k) => (levelsDb[k] += db))
  return levelsDb
}
