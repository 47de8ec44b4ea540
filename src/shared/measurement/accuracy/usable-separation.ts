import { effectiveSeparationOf } from '../../evaluation/effective-separation'
import { defaultBand } from '../../evaluation/indices'
import type { CurvePoints } from '../../signal/curve'
import { dbToGain, powerToDb } from '../../signal/decibels'
import { fftSizeOf } from '../../signal/fft'
import { binsIn, powerOf } from '../../signal/spectrum'
import { added, averageOf } from '../../signal/statistics'
import { finding } from '../findings'
import type { Analysis } from '../responses/extract-plant'
import { causesOf } from './causes'
import { type AveragedTake, judgedTakeOf } from './error-sources'
import type { Canceller, Leakage } from './leakage'

/** Localisation is commonly said to need 15 to 20 dB, so filters that cannot reach this are not worth making. */
const LEAST_USABLE_DB = 15
/** A cause is named when it alone holds the take under this. Real heads and rooms allow no more in any case. */
const NAMED_UNDER_DB = 35
/** Beyond this the air's own movement is the limit, which no take can show. */
export const MOST_USABLE_DB = 60
/** A loudspeaker does not play a band that lies this far under its best one. */
const STOP_BAND = dbToGain(-25) ** 2

/**
 * The effective separation that filters made from this take would reach if its errors were the only limit, and the
 * causes that cost something. The last of those is an error if the take is not worth using.
 */
export function usableSeparationOf(averaged: AveragedTake): Omit<Analysis, 'plant' | 'driftPpm'> {
  const { quality, kind } = averaged
  const take = judgedTakeOf(averaged)
  const { bands, sampleRateHz } = take.canceller
  const centresHz = bands.map(({ lowHz, highHz }) => Math.sqrt(lowHz * highHz))
  const { lowHz, highHz } = defaultBand(sampleRateHz)
  const usual = centresHz.flatMap((hz, band) => (hz > lowHz && hz < highHz ? band : []))
  const played = playedBands(take.canceller, usual)
  const judged = usual.filter((band) => played.includes(band))
  if (judged.length === 0) return { usableSeparationDb: null, quality, findings: [] }
  const separationDb = (leakage: Leakage): number =>
    effectiveSeparationOf(judged.map((band) => ({ centreHz: centresHz[band], ratios: [leakage[band]] })))
      .effectiveDb

  const causes = causesOf(take, separationDb)
    .map((cause) => ({ ...cause, aloneDb: separationDb(cause.leakage) }))
    .sort((a, b) => b.aloneDb - a.aloneDb)
  const total = added(causes.map(({ leakage }) => leakage))
  const usableSeparationDb = rounded(separationDb(total))
  const findings = causes.flatMap(({ code, sign, remedy, aloneDb, named }, index) => {
    if (usableSeparationDb < LEAST_USABLE_DB && index === causes.length - 1) {
      const cost = `Filters made from this take would reach about ${usableSeparationDb.toFixed(0)} dB of separation, and ${LEAST_USABLE_DB} dB are needed.`
      return finding('error', code, `${sign} ${cost} ${remedy}`)
    }
    if (aloneDb < NAMED_UNDER_DB && named !== 'in a refusal') {
      const cost = `That limits separation to about ${rounded(aloneDb).toFixed(0)} dB.`
      return finding('warning', code, `${sign} ${cost} ${remedy}`)
    }
    return named === 'always' ? finding('warning', code, `${sign} It costs next to no separation.`) : []
  })
  // One microphone is judged as if it were two ears, but it separates nothing.
  if (kind === 'reference') return { usableSeparationDb: null, quality, findings }
  const byBand: CurvePoints = played.map((band) => [
    Math.round(centresHz[band]),
    rounded(-powerToDb(total[band])),
  ])
  return { usableSeparationDb, quality: { ...quality, usableSeparation: byBand }, findings }
}

function rounded(separationDb: number): number {
  return Math.round(10 * Math.max(0, Math.min(MOST_USABLE_DB, separationDb))) / 10
}

/** The bands that two loudspeakers or more play. Elsewhere nothing can be cancelled, however good the take. */
function playedBands({ plant, bands, sampleRateHz }: Canceller, usual: readonly number[]): number[] {
  const playing = plant.map((ears) => {
    const powers = added(ears.map(powerOf))
    const levels = bands
      .map((band) => binsIn(band, fftSizeOf(ears[0]), sampleRateHz))
      .map(({ first, last }) => averageOf(powers.subarray(first, last + 1)))
    const best = Math.max(...usual.map((band) => levels[band]))
    return levels.map((level) => level > STOP_BAND * best)
  })
  return [...bands.keys()].filter((band) => playing.filter((own) => own[band]).length >= 2)
}
