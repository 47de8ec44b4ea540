import { designAndAssessBank } from '#shared/maps/measured-bank'
import type { Measurements } from '#shared/maps/measurements'
import type { SettingValues } from '#shared/settings'
import { scoreBank } from '#shared/tracking/bank-scores'
import { defineJob } from '../workers/job'

export const bankJob = defineJob(
  'bank.design',
  ({ measurements, settings }: { measurements: Measurements; settings: SettingValues }, report) =>
    designAndAssessBank(measurements, settings, report),
)

export const bankScoresJob = defineJob('bank.scores', scoreBank)
