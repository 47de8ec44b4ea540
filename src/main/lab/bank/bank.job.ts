import type { Pose } from '#shared/geometry'
import type { BankPlan } from '#shared/bank/bank-plan'
import { scoreBank } from '#shared/scoring/bank-scores'
import { type BankLayout, designSets, fillBank } from '#shared/bank/design-bank'
import { layOutChecked } from '#shared/scoring/poses/checked-bank'
import { defineJob } from '../workers/job'

export const layoutJob = defineJob('bank.layout', layOutChecked)

export const setsJob = defineJob(
  'bank.sets',
  ({ plan, poses }: { plan: BankPlan; poses: readonly Pose[] }, report) => designSets(plan, poses, report),
)

export const fillJob = defineJob(
  'bank.fill',
  ({ layout, designed, all }: { layout: BankLayout; designed: Float32Array; all: Float32Array }) =>
    fillBank(layout, designed, all),
)

export const bankScoresJob = defineJob('bank.scores', scoreBank)
