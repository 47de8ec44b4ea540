import { z } from 'zod'
import { numberSetting } from '../../settings'
import type { PairSpectra } from '../../signal/pair-spectra'
import { defineMethod, type DesignNote } from '../method'
import { joinInputs, perSide } from '../algebra/pairs'
import { preparePlants } from '../plants/prepared-plants'
import { idealToFir } from '../fir/ideal-to-fir'
import { regularisationOf } from './regularised'
import { designInput } from './robust-solver'
import { basicSettings, latencySetting, limitSettings } from '../shared-settings'
import { positionWeights, weightedPositions } from '../plants/weighted-positions'

/** Away from the nominal position, whatever the filters play ahead of their peak is heard as a pre-echo. */
const AUTOMATIC_LATENCY_MS = 20
/** Loudness falls beyond the measured positions, which raises the boost there. This share of the limit covers it. */
const RESERVE_SHARE = 0.08
const LARGEST_RESERVE_DB = 1

const SINGLE_POSITION: DesignNote = {
  severity: 'info',
  message:
    'Only the nominal position counts in this design, so it knows nothing of head movement. ' +
    'Positions to each side give a wider sweet spot.',
}

const settings = z.object({
  width: numberSetting({
    label: 'Depth to width',
    help: 'At 0 only the nominal position counts; towards 1 the other positions count more and more.',
    unit: '',
    min: 0,
    max: 1,
    default: 0.5,
    slider: 'linear',
  }),
  ...basicSettings,
  ...limitSettings,
  maxLatencyMs: latencySetting(String(AUTOMATIC_LATENCY_MS)),
})

export const robust = defineMethod(
  {
    label: 'Robust',
    summary: 'One filter set for several head positions, so that cancellation survives when the head moves.',
    settings,
    usesAllPositions: true,
    usesTarget: true,
  },
  (input, settings) => {
    const weights = positionWeights(input)
    const prepared = preparePlants(input, settings)
    const positions = weightedPositions(prepared, weights, settings.width)
    const inputs = perSide((side) => designInput(positions, side))
    const filtersAt = (regularisationDb: number): PairSpectra => {
      const regularisation = regularisationOf(prepared, regularisationDb)
      return joinInputs(inputs.map((design) => design.filtersAt(regularisation)))
    }
    const leaks = inputs.map(({ leak }) => leak)
    const notes = positions.length > 1 ? [] : [SINGLE_POSITION]
    return idealToFir(
      prepared,
      { filtersAt, equalises: true, leaks, notes },
      {
        ...settings,
        maxBoostDb: settings.maxBoostDb - Math.min(LARGEST_RESERVE_DB, RESERVE_SHARE * settings.maxBoostDb),
        maxLatencyMs: settings.maxLatencyMs ?? AUTOMATIC_LATENCY_MS,
      },
    )
  },
)
