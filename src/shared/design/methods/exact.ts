import { z } from 'zod'
import { gainToDb } from '../../signal/decibels'
import { ifft } from '../../signal/fft'
import { pairFilters, perPath, requirePair } from '../../signal/pair'
import { adjugateTimes, determinant } from '../../signal/pair-spectra'
import { singularValues } from '../../signal/path-spectra'
import { delayed, highestBin, product, reciprocal } from '../../signal/spectrum'
import { taperOf } from '../fir/truncate'
import { defineMethod } from '../method'
import { withinOptionalLimit } from '../fir/optional-boost-limit'
import { preparePlants } from '../plants/prepared-plants'
import { basicSettings, optionalBoostSetting } from '../shared-settings'

/** This floor only keeps a determinant that is exactly zero, as at 0 Hz, from giving infinite taps. */
const DETERMINANT_FLOOR = 1e-12

/** C = adj H / det H, delayed by half the filter length. */
export const exact = defineMethod({
  label: 'Exact inverse',
  summary: 'The textbook inverse with no regularisation, for comparison.',
  settings: z.object({ ...basicSettings, maxBoostDb: optionalBoostSetting }),
  usesAllPositions: false,
  pairOnly: true,
  design(input, settings) {
    const prepared = preparePlants(input, settings)
    const { plants, taps, sampleRateHz, bins, frequenciesHz } = prepared
    const delaySamples = Math.floor(taps / 2)
    const plant = requirePair(plants[0])
    const common = delayed(reciprocal(determinant(plant), DETERMINANT_FLOOR), delaySamples)
    const inverse = adjugateTimes(plant, common)
    const taper = taperOf(prepared, delaySamples)
    const paths = perPath((name) => product(ifft(inverse[name]), taper))

    const { largest, smallest } = singularValues(plants[0])
    const conditionDb = largest.map((value, k) => gainToDb(value) - gainToDb(smallest[k]))
    const worst = highestBin(conditionDb, bins)
    const message = `Inside the band the condition number reaches ${conditionDb[worst].toFixed(1)} dB, at ${Math.round(frequenciesHz[worst])} Hz.`
    return withinOptionalLimit(prepared, pairFilters(sampleRateHz, paths), settings.maxBoostDb, {
      notes: [{ severity: 'info', message }],
      extraCurves: [{ label: 'Condition number', levelsDb: conditionDb }],
    })
  },
})
