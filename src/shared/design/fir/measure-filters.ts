import { evaluationSize } from '../../evaluation/indices'
import { peakOf } from '../../signal/audio'
import { dbToGain, gainToDb } from '../../signal/decibels'
import { largestGains, spectraOf } from '../../signal/path-spectra'
import { type FilterSet, lengthOf, scalePaths } from '../../signal/paths'
import { ROLES, stereoSpectra } from '../../signal/roles'
import { binsIn, loudnessOf, powerOf } from '../../signal/spectrum'
import { peakIndex } from '../../signal/statistics'
import type { DesignNote, ExtraCurve, FinishedFilters } from '../method'
import { leakedPowers, wantedPowers } from '../algebra/loudspeaker-vectors'
import { type PreparedPlants, stereoLoudnessDb } from '../plants/prepared-plants'

/** Filters that add less separation than this are not worth their latency and colouration. */
const LEAST_USEFUL_DB = 1

export interface Metered {
  /** The largest over all positions. */
  readonly boostDb: number
  readonly latencySamples: number
  /** The gain that makes the filters as loud at the nominal position as no filters. */
  readonly loudnessGain: number
  /** Scales the filters by that gain, and makes a design of them. */
  readonly toDesign: (notes: readonly DesignNote[], extraCurves: readonly ExtraCurve[]) => FinishedFilters
}

/** Measures finished filters on the plants as they were given, ungated, just as `scorer` does. */
export function meterFor(prepared: PreparedPlants): (filters: FilterSet) => Metered {
  const { input, taps, band, gateMs, usableBands, roles, target, sampleRateHz } = prepared
  const size = evaluationSize(taps, Math.max(...input.plants.map(lengthOf)))
  const bins = binsIn(band, size, sampleRateHz)
  const plants = input.plants.map((plant) => spectraOf(plant, size))
  const naturalDb = plants.map((plant) => stereoLoudnessDb(stereoSpectra(plant, roles), bins))
  return (raw) => {
    const spectra = spectraOf(raw, size)
    const lossesDb = plants.map(
      (plant, index) => naturalDb[index] - loudnessOf(wantedPowers(plant, spectra), bins),
    )
    const latencySamples = latencyOf(raw, prepared)
    const loudnessGain = dbToGain(lossesDb[0])
    return {
      boostDb: gainToDb(peakOf(largestGains(spectra))) + Math.max(...lossesDb),
      latencySamples,
      loudnessGain,
      toDesign(given, extraCurves) {
        const [nominal] = plants
        const leakDb = loudnessOf(leakedPowers(nominal, spectra), bins) + lossesDb[0]
        const stereo = stereoSpectra(nominal, roles)
        const addedDb = loudnessOf([stereo[0][1], stereo[1][0]].map(powerOf), bins) - leakDb
        const notes = [...prepared.notes, ...given, ...usefulnessNotes(addedDb)]
        const filters = scalePaths(raw, loudnessGain)
        return { filters, band, gateMs, usableBands, roles, target, latencySamples, notes, extraCurves }
      },
    }
  }
}

/**
 * How much later than with no filters the sound of the later input arrives. It is taken from the peak of the input's
 * strongest filter, leaving out those to the other side of plain stereo.
 */
function latencyOf({ paths }: FilterSet, { lagSamples, roles, leaders }: PreparedPlants): number {
  const latencies = paths.map((filters, side) => {
    const strongest = peakIndex(
      filters.map((taps, speaker) => (roles[speaker] === ROLES[1 - side] ? 0 : peakOf(taps))),
    )
    return peakIndex(filters[strongest]) + lagSamples[strongest] - lagSamples[leaders[side]]
  })
  return Math.max(0, ...latencies)
}

function usefulnessNotes(addedDb: number): DesignNote[] {
  if (addedDb >= LEAST_USEFUL_DB) return []
  const message =
    `These filters separate the ears ${addedDb <= -LEAST_USEFUL_DB ? 'less than' : 'about as much as'} no filters do. ` +
    'Check the measurement, or try longer filters, more latency, another gate or another method.'
  return [{ severity: 'warning', message }]
}
