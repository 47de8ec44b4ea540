import { z } from 'zod'
import { concerning } from '../../refusal'
import { switchSetting } from '../../settings'
import { commonRate, energyOf } from '../../signal/audio'
import { dbToGain, powerToDb } from '../../signal/decibels'
import { emptySpectrum, ifft, type Spectrum } from '../../signal/fft'
import { crossSpectrum, lagOf } from '../../signal/lag'
import { requirePair } from '../../signal/pair'
import type { PathSpectra } from '../../signal/path-spectra'
import type { Plant } from '../../signal/paths'
import {
  addedSpectra,
  addProduct,
  impulseAt,
  levelsDb,
  loudnessOf,
  multiply,
  negated,
  powerOf,
  reciprocal,
  scaled,
} from '../../signal/spectrum'
import { defineMethod, type DesignNote } from '../method'
import { requirePlants } from '../plants/plant-checks'
import { normalisedSpectra, type PreparedPlants, preparePlants } from '../plants/prepared-plants'
import { idealToFir } from '../fir/ideal-to-fir'
import { basicSettings, limitSettings, toneSettings } from '../shared-settings'

/** Sides that differ by more than this leave little of the cancellation. */
const NOTABLE_ASYMMETRY_DB = -15

const block = (label: string, help: string): z.ZodDefault<z.ZodBoolean> =>
  switchSetting({ label, help, default: true })

const settings = z.object({
  crossFeed: block(
    'Cross-feed B/A',
    'Feeds each input to the other loudspeaker, which cancels the crosstalk.',
  ),
  equaliser: block('Equaliser A/(A²−B²)', 'Removes the colouration of the head and of the cross-feed.'),
  loudspeakerCorrection: block(
    'Loudspeaker correction k/C',
    "Flattens the loudspeakers' own response, as the reference microphone measured it.",
  ),
  ...basicSettings,
  ...limitSettings,
  ...toneSettings,
})

/** Møller, eqs. 15 to 19: Y_left = A/(A² − B²) · (X_left − X_right·B/A) · k/C, and its mirror image. */
export const symmetric = defineMethod({
  label: 'Symmetric (Møller)',
  summary: 'Three switchable blocks for a listener midway between two like loudspeakers.',
  settings,
  usesAllPositions: false,
  pairOnly: true,
  usesTarget: true,
  usesReference: true,
  design(input, settings) {
    const prepared = preparePlants(input, settings)
    const one = impulseAt(0, prepared.size)
    const sides = symmetrised(prepared.plants[0], prepared)
    const loudspeaker = input.reference ? loudspeakerResponse(input.reference, prepared) : one
    const filtersAt = (regularisationDb: number): PathSpectra => {
      const { crossFeed, equaliser, correction } = blocksOf(sides, loudspeaker, regularisationDb)
      const direct = multiply(
        settings.equaliser ? equaliser : one,
        settings.loudspeakerCorrection ? correction : one,
      )
      const cross = settings.crossFeed ? negated(multiply(direct, crossFeed)) : emptySpectrum(prepared.size)
      const [left, right] = sides.trims
      return [
        [multiply(direct, left), multiply(cross, right)],
        [multiply(cross, left), multiply(direct, right)],
      ]
    }
    const blocks = blocksOf(sides, loudspeaker, settings.regularisationDb)
    const extraCurves = [
      { label: 'Cross-feed B/A', levelsDb: levelsDb(blocks.crossFeed) },
      { label: 'Equaliser A/(A²−B²)', levelsDb: levelsDb(blocks.equaliser) },
      { label: 'Loudspeaker correction k/C', levelsDb: levelsDb(blocks.correction) },
    ]
    const notes: DesignNote[] = []
    if (!input.reference) {
      const message =
        'There is no reference microphone measurement, so C is taken as flat and the equaliser corrects the loudspeakers too.'
      notes.push({ severity: 'info', message })
    }
    if (sides.asymmetryDb > NOTABLE_ASYMMETRY_DB) {
      const message = `The two sides are not alike (their difference is at ${sides.asymmetryDb.toFixed(0)} dB), which limits this method. The regularised method does not assume symmetry.`
      notes.push({ severity: 'warning', message })
    }
    const equalises = settings.crossFeed && settings.equaliser && settings.loudspeakerCorrection
    return idealToFir(prepared, { filtersAt, equalises, notes, extraCurves }, settings)
  },
})

/** The measured paths are A·C and B·C, so the equaliser is written as C / (A·C − B·C · B/A). */
function blocksOf(
  { near, far }: Symmetrised,
  loudspeaker: Spectrum,
  regularisationDb: number,
): Record<'crossFeed' | 'equaliser' | 'correction', Spectrum> {
  const floor = 10 ** (regularisationDb / 10)
  const crossFeed = multiply(far, reciprocal(near, floor))
  const remainder = addedSpectra([near, negated(multiply(far, crossFeed))])
  const equaliser = multiply(loudspeaker, reciprocal(remainder, floor))
  return { crossFeed, equaliser, correction: reciprocal(loudspeaker, floor) }
}

function loudspeakerResponse(reference: Plant, prepared: PreparedPlants): Spectrum {
  commonRate('The plant and the reference measurement', [prepared, reference])
  concerning('Reference measurement', () => requirePlants([reference]))
  return symmetrised(normalisedSpectra(reference, prepared.gateMs, prepared), prepared).near
}

interface Symmetrised {
  readonly near: Spectrum
  readonly far: Spectrum
  /** A delay and a gain per loudspeaker that make the two sides most alike. */
  readonly trims: readonly [Spectrum, Spectrum]
  /** The energy of half the sides' difference relative to that of their mean. */
  readonly asymmetryDb: number
}

/** Averaging the sides as they are would comb-filter a seat that is nearer to one loudspeaker. */
function symmetrised(plant: PathSpectra, prepared: PreparedPlants): Symmetrised {
  const { LL, LR, RL, RR } = requirePair(plant, 'The reference measurement')
  const { size, bins, share } = prepared
  const { lagSamples, height } = lagOf(scaled(crossSpectrum([RR, RL], [LL, LR]), share))
  const sign = height < 0 ? -1 : 1
  const levelDb = (path: Spectrum): number => loudnessOf([path, path].map(powerOf), bins)
  const gain = dbToGain((levelDb(RR) - levelDb(LL)) / 2)
  const left = impulseAt(Math.min(0, lagSamples), size, gain)
  const right = impulseAt(-Math.max(0, lagSamples), size, sign / gain)
  const mean = (a: Spectrum, b: Spectrum): Spectrum => scaled(addProduct(multiply(a, left), b, right), 0.5)
  const energy = (spectra: Spectrum[]): number =>
    spectra.reduce((sum, spectrum) => sum + energyOf(ifft(scaled(spectrum, share))), 0)
  const [near, far] = [mean(LL, RR), mean(LR, RL)]
  const asymmetryDb = powerToDb(energy([mean(LL, negated(RR)), mean(LR, negated(RL))]) / energy([near, far]))
  return { near, far, trims: [left, right], asymmetryDb }
}
