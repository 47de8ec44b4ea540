import { Worker } from 'node:worker_threads'
import type { Progress } from '#shared/progress'
import { Refusal } from '#shared/refusal'
import { builtEntry } from '../../locations'
import type { Job, JobReply, JobRequest } from './job'

/** Workers that stay warm between jobs. More start when these are busy, so a long job never holds up a short one. */
const MAX_IDLE_WORKERS = 2
const idle: Worker[] = []

/** How long work is stopped, and how it says where it is. */
export interface Control<Report = Progress> {
  readonly signal: AbortSignal
  readonly report: (report: Report) => void
}

export type JobOptions = Partial<Control>

/** Each idle worker keeps the memory that its last job took. */
export async function endIdleWorkers(): Promise<void> {
  await Promise.all(idle.splice(0).map((worker) => worker.terminate()))
}

/** Runs a job in a worker thread. Aborting ends the thread, so jobs need no cancellation of their own. */
export async function runJob<Input, Output>(
  job: Job<Input, Output>,
  input: Input,
  { signal, report }: JobOptions = {},
): Promise<Output> {
  signal?.throwIfAborted()
  const worker = idle.pop() ?? new Worker(builtEntry('worker'), { execArgv: [] })
  let healthy = false
  let onAbort = (): void => undefined
  try {
    return await new Promise<Output>((resolve, reject) => {
      onAbort = () => reject(signal?.reason)
      signal?.addEventListener('abort', onAbort)
      worker.on('error', reject)
      worker.on('exit', () => reject(new Error(`The worker ended in the middle of ${job.name}`)))
      worker.on('message', (reply: JobReply) => {
        if (reply.type === 'progress') return report?.(reply.progress)
        healthy = reply.type !== 'fault'
        if (reply.type === 'result') resolve(reply.value as Output)
        else reject(reply.type === 'refusal' ? new Refusal(reply.message) : reply.error)
      })
      worker.ref()
      worker.postMessage({ name: job.name, input } satisfies JobRequest)
    })
  } finally {
    signal?.removeEventListener('abort', onAbort)
    worker.removeAllListeners('message').removeAllListeners('exit').removeAllListeners('error')
    worker.on('error', () => undefined).unref()
    if (healthy && idle.length < MAX_IDLE_WORKERS) idle.push(worker)
    else void worker.terminate()
  }
}
