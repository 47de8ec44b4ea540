import { dbToGain } from '../../signal/decibels'
import { quantileOf } from '../../signal/statistics'
import { capitalised, type Finding, finding, hertz } from '../findings'
import type { Heard } from '../responses/sweep-response'
import type { RawTake } from '../responses/take'
import { distortionByLoudspeaker, type Quality } from './quality'
import { deadMicrophone } from './screening'

export const NOISE_REMEDY =
  'Raise the level, use longer sweeps or more averages, and turn off fans and the engine.'

/** No design works outside this band, so noise and distortion there do not matter. */
const JUDGED = { lowHz: 100, highHz: 16000 }
/** Cancellation is no deeper than the plant is accurate. */
const GOOD_SNR_DB = 30
/** Under this, a response cannot be told from the noise with confidence. */
const USELESS_SNR_DB = 6
/** Bands this far below the best ones are not played at all, which is no fault of the noise. */
const STOP_BAND_DB = -25

export function noiseFindings({ frequenciesHz, ears }: Quality, earCount: number): Finding[] {
  const judged = frequenciesHz.flatMap((hz, band) => (hz >= JUDGED.lowHz && hz <= JUDGED.highHz ? band : []))
  const sides = [ears.left, ears.right].map(({ signalDb, noiseDb }) => {
    const snrDb = signalDb.map((db, band) => db - noiseDb[band])
    const [bestSignalDb, bestDb] = [signalDb, snrDb]
      .map((levelsDb) => judged.map((band) => levelsDb[band]))
      .map((levelsDb) => quantileOf(levelsDb, 0.75))
    const played = judged.filter((band) => signalDb[band] > bestSignalDb + STOP_BAND_DB)
    return { snrDb, bestDb, poor: played.filter((band) => snrDb[band] < GOOD_SNR_DB) }
  })
  const useless = sides.findIndex(({ bestDb }) => bestDb < USELESS_SNR_DB)
  if (useless >= 0 && sides[1 - useless].bestDb > USELESS_SNR_DB + 10) throw deadMicrophone(useless, earCount)
  if (useless >= 0)
    return [finding('error', 'low-snr', `The sweeps barely rise above the noise. ${NOISE_REMEDY}`)]

  const poor = judged.filter((band) => sides.some((side) => side.poor.includes(band)))
  if (poor.length === 0) return []
  const runs = poor
    .filter((band) => !poor.includes(band - 1))
    .map((first) => {
      const last = poor.find((band) => band >= first && !poor.includes(band + 1)) ?? first
      const [from, to] = [first, last].map((band) => hertz(frequenciesHz[band]))
      return first === last ? `at ${from}` : `from ${from} to ${to}`
    })
  const worstDb = Math.max(0, Math.min(...sides.flatMap((side) => side.poor.map((band) => side.snrDb[band]))))
  const message = `The signal is less than ${GOOD_SNR_DB} dB above the noise ${runs.join(', ')}, and ${worstDb.toFixed(0)} dB at worst. ${NOISE_REMEDY}`
  return [finding('warning', 'low-snr', message)]
}

/** A harmonic of 3 % is plainly heard, and one of 0.5 % is more than a good loudspeaker makes. */
const DISTORTION_DB = { warning: -30.5, info: -46 }

export function distortionFindings(
  quality: Quality,
  { labels }: RawTake,
  heard: readonly Heard[],
): Finding[] {
  const { frequenciesHz } = quality
  return distortionByLoudspeaker(quality).flatMap((harmonics, speaker) => {
    const worst = harmonics
      .map(({ order, levelsDb }) => {
        const judged = levelsDb.map(
          (db, band) => (frequenciesHz[band] >= JUDGED.lowHz ? db : null) ?? -Infinity,
        )
        const db = Math.max(...judged)
        return { order, db, atHz: frequenciesHz[judged.indexOf(db)] }
      })
      .filter(({ db }) => db > DISTORTION_DB.info)
    if (worst.length === 0) return []
    const list = worst.map(
      ({ order, db, atHz }) =>
        `order ${order} reaches ${(100 * dbToGain(db)).toFixed(1)} % at ${hertz(atHz)}`,
    )
    const { disturbed } = heard[speaker]
    const severe = !disturbed && worst.some(({ db }) => db > DISTORTION_DB.warning)
    const doubt = ' That is uncertain, as a click or a thump in the same sweep can pass for a harmonic.'
    const advice = disturbed ? doubt : severe ? ' Lower the level.' : ''
    const message = `${capitalised(labels[speaker])} distorts: ${list.join(', ')}.${advice}`
    return [finding(severe ? 'warning' : 'info', 'distortion', message)]
  })
}
