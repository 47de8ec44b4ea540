import { energyOf, excerpt, peakOf } from '../../signal/audio'
import { butterworth, filtered } from '../../signal/butterworth'
import { dbToGain, powerToDb } from '../../signal/decibels'
import { pairPaths, perPath, type PerPath } from '../../signal/pair'
import type { PathSet } from '../../signal/paths'
import { peakIndex } from '../../signal/statistics'
import { faded } from '../../signal/windows'
import { DEAD_DB } from '../timing/find-stimulus'
import { BadTake, type Finding, finding } from '../findings'
import { deadMicrophone, identicalEars } from './screening'

// What the first few milliseconds of a plant say about the cables.

/** Leakage and ringing stay below this share of a loudspeaker's peak; its direct sound does not. */
const DIRECT_SHARE = 0.25
const BEFORE_SECONDS = 0.001
const DIRECT_SECONDS = 0.004
/** Sound takes at most this long round a head. */
const AROUND_THE_HEAD_SECONDS = 0.0009
/** Two paths are one signal when all but this share of one is a multiple of the other. */
const SAME_SIGNAL = 2e-3

/** Each loudspeaker's direct sound at both ears. Its own distance is taken out, and the ears' timing kept. */
function directSound(plant: PathSet): PerPath<Float64Array> {
  const { sampleRateHz } = plant
  const paths = pairPaths(plant)
  const [before, length] = [BEFORE_SECONDS, DIRECT_SECONDS].map((seconds) =>
    Math.round(seconds * sampleRateHz),
  )
  const onsets = plant.paths.map(([left, right]) => {
    const least = DIRECT_SHARE * Math.max(peakOf(left), peakOf(right))
    return left.findIndex((value, n) => Math.max(Math.abs(value), Math.abs(right[n])) >= least)
  })
  return perPath((name, index) =>
    faded(excerpt(paths[name], onsets[index >> 1] - before, before + length), before >> 1, length >> 1),
  )
}

/** The normalised correlation of `b` with `a`, for `b` from `reach` samples earlier to as many later. */
function correlation(a: Float64Array, b: Float64Array, reach: number): Float64Array {
  const norm = Math.sqrt(energyOf(a) * energyOf(b)) || 1
  return new Float64Array(2 * reach + 1).map((_, index) => {
    let sum = 0
    for (let n = 0; n < a.length; n++) sum += a[n] * (b[n + index - reach] ?? 0)
    return sum / norm
  })
}

const isSame = (a: Float64Array, b: Float64Array): boolean => 1 - correlation(a, b, 0)[0] ** 2 < SAME_SIGNAL

/** Refuses a plant that cannot have come from two loudspeakers and two ears. */
export function requireFourPaths(plant: PathSet): void {
  const { LL, LR, RL, RR } = pairPaths(plant)
  const ears = [energyOf(LL) + energyOf(RL), energyOf(LR) + energyOf(RR)]
  const dead = ears.findIndex((energy) => energy < dbToGain(DEAD_DB) ** 2 * Math.max(...ears))
  if (dead >= 0) throw deadMicrophone(dead, 2)
  // This comes first, as mono sound also reaches both ears of a symmetric head alike.
  if (isSame(LL, RL) && isSame(LR, RR)) {
    throw new BadTake(
      'identical-speakers',
      'Both channels sound alike at the ears, so they reach the same loudspeakers. Turn off any mono or ' +
        'surround setting, and check the output channels.',
    )
  }
  const direct = directSound(plant)
  if (isSame(direct.LL, direct.LR) && isSame(direct.RL, direct.RR)) throw identicalEars()
}

const SWAPPED_LEVEL_DB = -2
const SWAPPED_SECONDS = -40e-6
/** Below this the head and the pinna are too small to change the shape of a wave. */
const POLARITY_HZ = 600

export function wiringFindings(plant: PathSet): Finding[] {
  const { sampleRateHz } = plant
  const direct = directSound(plant)
  const low = perPath((name) => filtered(direct[name], butterworth('low-pass', 2, POLARITY_HZ, sampleRateHz)))
  const reach = Math.round(AROUND_THE_HEAD_SECONDS * sampleRateHz)
  const findings: Finding[] = []

  // Summing over both loudspeakers cancels a turned head, an off-centre seat and unequal microphones.
  const across = [correlation(low.LL, low.LR, reach), correlation(low.RR, low.RL, reach)]
  const leadSeconds = (peakIndex(across[0]) + peakIndex(across[1]) - 2 * reach) / sampleRateHz
  const { LL, LR, RL, RR } = perPath((name) => powerToDb(energyOf(direct[name])))
  const louderDb = LL - LR + RR - RL
  if ((louderDb < SWAPPED_LEVEL_DB && leadSeconds <= 0) || (leadSeconds < SWAPPED_SECONDS && louderDb < 0)) {
    const message =
      'Each loudspeaker reaches the opposite ear first and loudest, so either the ears or the loudspeakers ' +
      'are swapped. Play the left loudspeaker alone to tell which, and swap those channels.'
    findings.push(finding('warning', 'swapped', message))
  }

  const isInverted = (values: Float64Array): boolean =>
    -Math.min(...values) > Math.max(0.5, 1.25 * Math.max(...values))
  const [left, right] = louderDb < 0 ? [low.LR, low.RL] : [low.LL, low.RR]
  const culprit = across.every(isInverted)
    ? 'microphone'
    : isInverted(correlation(left, right, reach))
      ? 'loudspeaker'
      : null
  if (culprit) {
    const message = `One ${culprit} has the opposite polarity to the other. Check its plus and minus, and any invert switch.`
    findings.push(finding('warning', 'polarity', message))
  }
  return findings
}
