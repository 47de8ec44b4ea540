import { Refusal } from '../../refusal'
import { powerToDb } from '../../signal/decibels'
import { added, peakIndex, sumOf } from '../../signal/statistics'
import { BANDS_PER_OCTAVE } from './band-spectrum'

/** A tone counts from a sixth of an octave below its frequency to as much above. */
const TONE_BANDS = BANDS_PER_OCTAVE / 6
/** With a tenth of the power elsewhere, the calibrator is not sealed on the microphone, or not switched on. */
const LEAST_TONE_SHARE = 0.9
/** A calibrator of class 2 may be off by about this much itself. */
const MOST_WANDER_DB = 0.4
export const CLIPPING_DB = -0.1

/** What to add to a level in dBFS to get dB SPL, from a second or so of one ear's spectra with a calibrator on it. */
export function splOffsetDb(spectra: readonly Float64Array[], peakDb: number, calibratorDb: number): number {
  if (peakDb > CLIPPING_DB) {
    throw new Refusal(
      'The calibrator’s tone clips the input. Use its lower level, or turn the microphone gain down.',
    )
  }
  const total = added(spectra)
  const band = peakIndex(total)
  const toneOf = (powers: Float64Array): number =>
    sumOf(powers.subarray(Math.max(0, band - TONE_BANDS), band + TONE_BANDS + 1))
  if (!(toneOf(total) > LEAST_TONE_SHARE * sumOf(total))) {
    throw new Refusal(
      'This ear hears no single tone. Fit the calibrator to its microphone, and switch it on.',
    )
  }
  const levelsDb = spectra.map(toneOf).map(powerToDb)
  if (Math.max(...levelsDb) - Math.min(...levelsDb) > MOST_WANDER_DB) {
    throw new Refusal(
      'The tone is not steady yet. Leave the calibrator still for a moment, and read it again.',
    )
  }
  return calibratorDb - powerToDb(toneOf(total) / spectra.length)
}
