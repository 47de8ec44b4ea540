import { evaluationSize } from '../../evaluation/indices'
import { peakOf } from '../../signal/audio'
import { dbToGain, gainToDb } from '../../signal/decibels'
import { pairMatrix, pairPaths } from '../../signal/pair'
import { pairSpectraOf } from '../../signal/pair-spectra'
import { singularValues } from '../../signal/path-spectra'
import { type FilterSet, lengthOf, scalePaths } from '../../signal/paths'
import { binsIn, powerOf } from '../../signal/spectrum'
import { peakIndex } from '../../signal/statistics'
import { loudnessOf } from '../algebra/bin-algebra'
import type { Design, DesignNote, ExtraCurve } from '../method'
import { leakedPowers, wantedPowers } from '../algebra/pairs'
import type { PreparedPlants } from '../plants/prepared-plants'

/** Filters that add less separation than this are not worth their latency and colouration. */
const LEAST_USEFUL_DB = 1

export interface Metered {
  /** The largest over all positions. */
  readonly boostDb: number
  readonly latencySamples: number
  /** Scales the filters to equal loudness at the nominal position, and makes a design of them. */
  readonly toDesign: (notes: readonly DesignNote[], extraCurves: readonly ExtraCurve[]) => FinishedFilters
}

export type FinishedFilters = Omit<Design, 'settings'>

/** Measures finished filters on the plants as they were given, ungated, just as `evaluate` does. */
export function meterFor(prepared: PreparedPlants): (filters: FilterSet) => Metered {
  const { input, taps, band, gateMs, sampleRateHz } = prepared
  const size = evaluationSize(taps, Math.max(...input.plants.map(lengthOf)))
  const bins = binsIn(band, size, sampleRateHz)
  const plants = input.plants.map((plant) => pairSpectraOf(plant, size))
  const naturalDb = plants.map(({ LL, RR }) => loudnessOf([LL, RR].map(powerOf), bins))
  return (raw) => {
    const spectra = pairSpectraOf(raw, size)
    const lossesDb = plants.map(
      (plant, index) => naturalDb[index] - loudnessOf(wantedPowers(plant, spectra), bins),
    )
    const latencySamples = Math.max(peakIndex(pairPaths(raw).LL), peakIndex(pairPaths(raw).RR))
    return {
      boostDb: gainToDb(peakOf(singularValues(pairMatrix(spectra)).largest)) + Math.max(...lossesDb),
      latencySamples,
      toDesign(given, extraCurves) {
        const [nominal] = plants
        const leakDb = loudnessOf(leakedPowers(nominal, spectra), bins) + lossesDb[0]
        const addedDb = loudnessOf([nominal.LR, nominal.RL].map(powerOf), bins) - leakDb
        const notes = [...prepared.notes, ...given, ...usefulnessNotes(addedDb)]
        const filters = scalePaths(raw, dbToGain(lossesDb[0]))
        return { filters, band, gateMs, latencySamples, notes, extraCurves }
      },
    }
  }
}

function usefulnessNotes(addedDb: number): DesignNote[] {
  if (addedDb >= LEAST_USEFUL_DB) return []
  const message =
    `These filters separate the ears ${addedDb <= -LEAST_USEFUL_DB ? 'less than' : 'about as much as'} no filters do. ` +
    'Check the measurement, or try longer filters, more latency, another gate or another method.'
  return [{ severity: 'warning', message }]
}
