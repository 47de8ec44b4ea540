import { energyOf, peakOf } from '../../signal/audio'
import { butterworth, filtered } from '../../signal/butterworth'
import { dbToGain } from '../../signal/decibels'
import { fft, nextPowerOfTwo } from '../../signal/fft'
import { lagBetween } from '../../signal/lag'
import { type PathMatrix, type Plant, selectLoudspeakers } from '../../signal/paths'
import { leadersOf, rolesOf } from '../../signal/role-proposal'
import { directSound, lagAcrossHead, looksSwapped } from '../../signal/sidedness'
import { binsIn, powerOf, product } from '../../signal/spectrum'
import { quantileOf, sumOf } from '../../signal/statistics'
import { BadTake, capitalised, type Finding, finding, SIDE_NAMES } from '../findings'
import { octaveDecayOf } from '../responses/octave-decay'
import type { DeconvolvedTake, SweepResponse } from '../responses/sweep-response'
import type { RawTake } from '../responses/take'
import { deadMicrophone } from './screening'

// A plant's own paths show what is wrong with the cables.

/** Two paths are one signal when all but this share of one is a multiple of the other. */
const SAME_SIGNAL = 2e-3
/** A correlation is inverted when its trough passes this, and is this many times as deep as its peak is high. */
const INVERTED = { trough: 0.5, ratio: 1.25 }

const isSame = (a: Float64Array, b: Float64Array): boolean =>
  sumOf(product(a, b)) ** 2 > (1 - SAME_SIGNAL) * energyOf(a) * energyOf(b)

/** A loudspeaker or microphone this far below the loudest is dead, and what is heard of it is crosstalk. */
const DEAD_SHARE = dbToGain(-30) ** 2

const deadAmong = (powers: readonly number[]): boolean[] =>
  powers.map((power) => power < DEAD_SHARE * Math.max(...powers))

/** An octave is heard when its loudest frame has this many times the power of its quiet ones. Noise reaches about 15. */
const HEARD_RATIO = 60
/** The frames that are looked at reach far enough from the peak for a quarter of them to be quiet. */
const AROUND_THE_PEAK = { leadSeconds: 0.2, spanSeconds: 0.15 }

/** Refuses unless each loudspeaker is heard in some octave: a woofer and a tweeter are as good as any. */
export function requireLoudspeakers(
  { labels, sampleRateHz }: RawTake,
  responses: readonly SweepResponse[],
): void {
  const levels = responses.map(({ ears, peak }) => {
    const { powers } = octaveDecayOf(ears, peak, { ...AROUND_THE_PEAK, sampleRateHz })
    const heard = powers.filter((frames) => peakOf(frames) > HEARD_RATIO * quantileOf(frames, 0.25))
    return Math.max(0, ...heard.map(peakOf))
  })
  const dead = deadAmong(levels).indexOf(true)
  if (dead < 0) return
  throw new BadTake(
    'no-signal',
    `${capitalised(labels[dead])} is silent. Check its cable, its output channel, and the balance and fader.`,
  )
}

/** Every interface is flat in this band, and no ear on a head is. */
const WIRE_BAND = { lowHz: 200, highHz: 12000 }

/**
 * Refuses an ear whose input is wired to one output or to their sum. It then has one flat response, at one time, from
 * every loudspeaker that it hears at all, whereas sound takes a different way from each. Two wired ears are the usual
 * test of an interface, so they only get a warning.
 */
export function wiredEarFindings(take: DeconvolvedTake, responses: PathMatrix<Float64Array>): Finding[] {
  const band = { ...WIRE_BAND, highHz: Math.min(WIRE_BAND.highHz, take.deconvolver.exactToHz) }
  const wired = SIDE_NAMES.filter((_, ear) => {
    const paths = responses.map((own) => own[ear])
    const isDead = deadAmong(paths.map(energyOf))
    const heard = paths.filter((_, speaker) => !isDead[speaker])
    if (!heard.every((path) => isSame(path, heard[0]))) return false
    const size = nextPowerOfTwo(heard[0].length)
    const { first, last } = binsIn(band, size, take.sampleRateHz)
    const gains = powerOf(fft(heard[0], size)).map(Math.sqrt)
    return isSame(gains.subarray(first, last + 1), new Float64Array(last + 1 - first).fill(1))
  })
  if (wired.length === 0) return []
  const message =
    `${wired.length === 2 ? 'Each' : `The ${wired[0]}`} ear’s input carries the outputs by wire, as a loopback does, and no sound. ` +
    'Choose the input that its microphone is plugged into, and turn off any loopback in the interface’s mixer.'
  if (wired.length === 1) throw new BadTake('wired-ear', message)
  return [finding('warning', 'wired-ear', message)]
}

/** Refuses a plant that cannot have come from separate loudspeakers and two ears. */
export function requireSeparatePaths({ paths, sampleRateHz }: Plant, labels: readonly string[]): void {
  const ears = [0, 1].map((ear) => sumOf(paths.map((own) => energyOf(own[ear]))))
  const dead = deadAmong(ears).indexOf(true)
  if (dead >= 0) throw deadMicrophone(dead, 2)
  // This comes first, as mono sound also reaches both ears of a symmetric head alike.
  for (const [speaker, own] of paths.entries()) {
    const twin = paths
      .slice(0, speaker)
      .findIndex((other) => own.every((path, ear) => isSame(path, other[ear])))
    if (twin < 0) continue
    throw new BadTake(
      'identical-speakers',
      `The channels of ${labels[twin]} and ${labels[speaker]} sound alike at the ears, so they reach the same ` +
        'loudspeakers. Turn off any mono or surround setting, and check the output channels.',
    )
  }
  const direct = paths.map((own) => directSound(own, sampleRateHz))
  if (!direct.every(([left, right]) => isSame(left, right))) return
  throw new BadTake(
    'identical-ears',
    'Both channels carry the same microphone. Choose a different input for each ear, and turn off any mono setting.',
  )
}

/** An all-pass that turns the bass of one loudspeaker round has let go of the phase by this frequency. */
const TREBLE_HZ = 1500

/** Whether two direct sounds start the same way in the treble. */
function agreeInTreble(sounds: readonly Float64Array[], sampleRateHz: number): boolean {
  const highPass = butterworth('high-pass', 2, TREBLE_HZ, sampleRateHz)
  const [a, b] = sounds.map((sound) => filtered(sound, highPass))
  return lagBetween([a], [b]).height > INVERTED.trough * Math.sqrt(energyOf(a) * energyOf(b))
}

/** Only the two loudspeakers that lead the sides of plain stereo are known to be alike, so only they are judged. */
export function wiringFindings(
  whole: Plant,
  names: readonly string[] = ['the left loudspeaker', 'the right one'],
): Finding[] {
  const judged = leadersOf(whole, rolesOf({ plant: whole }))
  const [plant, labels] = [selectLoudspeakers(whole, judged), judged.map((speaker) => names[speaker])]
  const { paths, sampleRateHz } = plant
  const swapped = looksSwapped(plant)
  const findings: Finding[] = []
  if (swapped) {
    const message =
      `${capitalised(labels[0])} and ${labels[1]} each reach the opposite ear first and loudest, so either the ears ` +
      'or the loudspeakers are swapped. Play the first alone to tell which, and swap those channels.'
    findings.push(finding('warning', 'swapped', message))
  }

  const [left, right] = paths.map((own) => directSound(own, sampleRateHz))
  const areOpposed = (a: Float64Array, b: Float64Array): boolean => {
    const [peak, trough] = ([1, -1] as const).map((sign) => lagAcrossHead(a, b, sampleRateHz, sign).height)
    return -trough > Math.max(INVERTED.trough, INVERTED.ratio * peak)
  }
  const [ofLeft, ofRight] = swapped ? [left[1], right[0]] : [left[0], right[1]]
  const check = 'Check its plus and minus, and any invert switch.'
  const withPolarity = (message: string): Finding[] => [...findings, finding('warning', 'polarity', message)]
  if (areOpposed(left[0], left[1]) && areOpposed(right[1], right[0]))
    return withPolarity(`One microphone has the opposite polarity to the other. ${check}`)
  if (!areOpposed(ofLeft, ofRight)) return findings
  return withPolarity(
    agreeInTreble([ofLeft, ofRight], sampleRateHz)
      ? `${capitalised(labels[0])} and ${labels[1]} have opposite polarity in the bass but not in the treble. That is ` +
          'what an all-pass filter on one side does, as in many factory systems, or a woofer that is wired in reverse.'
      : `One loudspeaker has the opposite polarity to the other: ${labels[0]} or ${labels[1]}. ${check} ` +
          'An all-pass filter on one side can look the same.',
  )
}
