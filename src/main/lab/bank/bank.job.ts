import type { Pose } from '#shared/geometry'
import type { BankPlan } from '#shared/bank/bank-plan'
import { scoreBank } from '#shared/scoring/bank-scores'
import { designSets, layOutBank } from '#shared/bank/design-bank'
import { defineJob } from '../workers/job'

export const layoutJob = defineJob('bank.layout', layOutBank)

export const setsJob = defineJob(
  'bank.sets',
  ({ plan, poses }: { plan: BankPlan; poses: readonly Pose[] }, report) => designSets(plan, poses, report),
)

export const bankScoresJob = defineJob('bank.scores', scoreBank)
