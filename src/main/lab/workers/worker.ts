import { parentPort } from 'node:worker_threads'
import { Refusal } from '#shared/refusal'
import { findJob } from './find-job'
import type { JobReply, JobRequest } from './job'

const reply = (message: JobReply): void => parentPort?.postMessage(message)

parentPort?.on('message', async ({ name, input }: JobRequest) => {
  try {
    const job = await findJob(name)
    const value = await job.run(input, (progress) => reply({ type: 'progress', progress }))
    reply({ type: 'result', value })
  } catch (error) {
    reply(error instanceof Refusal ? { type: 'refusal', message: error.message } : { type: 'fault', error })
  }
})
