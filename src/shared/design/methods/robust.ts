import { z } from 'zod'
import { numberSetting } from '../../settings'
import { idealToFir } from '../fir/ideal-to-fir'
import { defineMethod, type DesignNote } from '../method'
import { preparePlants } from '../plants/prepared-plants'
import {
  basicSettings,
  latencySetting,
  limitSettings,
  MOVING_LATENCY_MS,
  temperatureSettings,
  toneSettings,
} from '../shared-settings'
import { robustIdeal, servesMovement } from './robust-ideal'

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
  maxLatencyMs: latencySetting(String(MOVING_LATENCY_MS)),
  ...toneSettings,
  ...temperatureSettings,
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
    const maxLatencyMs = settings.maxLatencyMs ?? MOVING_LATENCY_MS
    const prepared = preparePlants(input, { ...settings, maxLatencyMs })
    const notes = servesMovement(prepared, settings.width) ? [] : [SINGLE_POSITION]
    const reserveDb = Math.min(LARGEST_RESERVE_DB, RESERVE_SHARE * settings.maxBoostDb)
    const finished = idealToFir(
      prepared,
      { ...robustIdeal(prepared, settings), notes },
      { ...settings, maxBoostDb: settings.maxBoostDb - reserveDb, maxLatencyMs },
    )
    return { ...finished, resolved: { ...finished.resolved, maxLatencyMs } }
  },
)
