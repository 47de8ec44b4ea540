import { energyOf, excerpt } from './audio'
import { butterworth, filtered } from './butterworth'
import { powerToDb } from './decibels'
import { type Lag, lagBetween } from './lag'
import { onsetOf } from './onset'
import type { PathMatrix, Plant } from './paths'
import { sumOf } from './statistics'
import { faded } from './windows'

// The direct sound at two ears tells on which side of the head a loudspeaker stands.

/** Leakage and ringing stay below this share of a loudspeaker's peak; its direct sound does not. */
export const DIRECT_SHARE = 0.25
/** The direct sound is taken from just before its onset until a car's first strong reflections come. */
const BEFORE_SECONDS = 0.001
const DIRECT_SECONDS = 0.004
/** Sound takes at most this long round a head. */
const AROUND_THE_HEAD_SECONDS = 0.0009
/** Below this the head and the pinna are too small to change the shape of a wave. */
const SAME_SHAPE_HZ = 600
/** A pair at ±5° passes one of these when it is swapped, and a lone sign in the wrong direction passes neither test. */
const SWAPPED_LEVEL_DB = -2
const SWAPPED_SECONDS = -40e-6

/** One loudspeaker's direct sound at both ears. Its own distance is taken out, and the ears' timing kept. */
export function directSound(ears: readonly Float64Array[], sampleRateHz: number): Float64Array[] {
  const [before, length] = [BEFORE_SECONDS, DIRECT_SECONDS].map((seconds) =>
    Math.round(seconds * sampleRateHz),
  )
  const onset = onsetOf(ears, DIRECT_SHARE)
  return ears.map((response) =>
    faded(excerpt(response, onset - before, before + length), before >> 1, length >> 1),
  )
}

/** How much later `b` comes than `a` at low frequencies, within what a head can put between them. Heights reach ±1. */
export function lagAcrossHead(
  a: Float64Array,
  b: Float64Array,
  sampleRateHz: number,
  polarity?: 1 | -1,
): Lag {
  const lowPass = butterworth('low-pass', 2, SAME_SHAPE_HZ, sampleRateHz)
  const reach = Math.round(AROUND_THE_HEAD_SECONDS * sampleRateHz)
  const [earlier, later] = [a, b].map((samples) => filtered(samples, lowPass))
  const lag = lagBetween([later], [earlier], { from: -reach, to: reach, polarity })
  return { ...lag, height: lag.height / (Math.sqrt(energyOf(earlier) * energyOf(later)) || 1) }
}

/**
 * The one test for swapped channels: whether the loudspeakers reach the far ear first and loudest. Given both of a pair,
 * the sum over them cancels a turned head, an off-centre seat and unequal microphones. Each has its own side's ear first.
 */
export function favourFarEar(loudspeakers: PathMatrix<Float64Array>, sampleRateHz: number): boolean {
  const direct = loudspeakers.map((ears) => directSound(ears, sampleRateHz))
  const louderDb = sumOf(direct.map(([near, far]) => powerToDb(energyOf(near)) - powerToDb(energyOf(far))))
  const leads = direct.map(([near, far]) => Math.round(lagAcrossHead(near, far, sampleRateHz).lagSamples))
  const leadSeconds = sumOf(leads) / sampleRateHz
  return (louderDb < SWAPPED_LEVEL_DB && leadSeconds <= 0) || (leadSeconds < SWAPPED_SECONDS && louderDb < 0)
}

/** Whether the ears or the two loudspeakers of a pair seem to be swapped. */
export function looksSwapped({ paths: [left, right], sampleRateHz }: Plant): boolean {
  return favourFarEar([left, right.toReversed()], sampleRateHz)
}
