import { equalLeastSquares } from '#shared/control/assessment'
import { designFeedback } from '#shared/control/design'
import { defineJob } from '../workers/job'

export const feedbackJob = defineJob('feedback.design', designFeedback)
export const leastSquaresJob = defineJob('feedback.least-squares', equalLeastSquares)
