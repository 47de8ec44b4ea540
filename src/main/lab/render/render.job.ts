import { defineJob } from '../workers/job'
import { renderFile, type Rendering } from './render'

export const renderJob = defineJob('render.file', (rendering: Rendering, report) =>
  renderFile(rendering, { report }),
)
