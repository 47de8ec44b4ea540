import type { Pose } from '#shared/geometry'
import type { BankPlan } from '#shared/tracking/bank-plan'
import { scoreBank } from '#shared/tracking/bank-scores'
import { designSets, layOutBank } from '#shared/tracking/design-bank'
import { defineJob } from '../workers/job'

export const layoutJob = defineJob('bank.layout', layOutBank)

export const setsJob = defineJob(
  'bank.sets',
  ({ plan, poses }: { plan: BankPlan; poses: readonly Pose[] }, report) => designSets(plan, poses, report),
)

export const bankScoresJob = defineJob('bank.scores', scoreBank)
