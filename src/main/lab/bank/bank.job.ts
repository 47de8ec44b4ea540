import { scoreBank } from '#shared/scoring/bank-scores'
import { designSets, fillBank } from '#shared/bank/design-bank'
import { layOutChecked } from '#shared/scoring/poses/checked-bank'
import { defineJob, spread } from '../workers/job'

export const layoutJob = defineJob('bank.layout', layOutChecked)
export const fillJob = defineJob('bank.fill', spread(fillBank))
export const bankScoresJob = defineJob('bank.scores', scoreBank)

export const setsJob = defineJob('bank.sets', ([plan, poses]: Parameters<typeof designSets>, report) =>
  designSets(plan, poses, report),
)
