import { prepareSounds } from '#shared/study/sounds'
import { defineJob } from '../workers/job'

export const prepareSoundsJob = defineJob('prepare.study', prepareSounds)
