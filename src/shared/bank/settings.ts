import { z } from 'zod'
import { seatSettings } from '../design/seat/settings'
import { solverSettings } from '../design/shared-settings'
import { numberSetting } from '../settings'

export const bankSettings = z.object({
  ...seatSettings.shape,
  trackerAccuracyMm: numberSetting({
    label: 'Tracker accuracy',
    help: 'How far the tracked pose may be from the true one, lag included; more gives up depth for tolerance. For turns, 1.5 mm stands for 1°.',
    unit: 'mm',
    min: 0,
    max: 30,
    default: 3,
    slider: 'linear',
  }),
  ...solverSettings,
})
export type BankSettings = z.output<typeof bankSettings>
