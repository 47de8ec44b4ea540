import { isHdf5 } from '#shared/formats/hdf5'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { Refusal } from '#shared/refusal'
import type { Job } from '../workers/job'
import { type JobOptions, runJob } from '../workers/pool'

/** Many times what a sound file takes, even on a busy machine and when it is tightly compressed. */
const LIMIT_SECONDS = { base: 15, perMegabyte: 5 }

/**
 * Runs a job that reads `files`. The HDF5 library follows a damaged file's links round a loop for ever, and
 * only ending its thread stops it, so a job on SOFA or MAT 7.3 has a time limit.
 */
export async function runOnFiles<Input, Output>(
  files: readonly NamedBytes[],
  job: Job<Input, Output>,
  input: Input,
  options: JobOptions = {},
): Promise<Output> {
  const risky = files.filter(({ bytes }) => isHdf5(bytes))
  if (risky.length === 0) return runJob(job, input, options)
  const megabytes = files.reduce((sum, { bytes }) => sum + bytes.length / 1e6, 0)
  const seconds = Math.round(LIMIT_SECONDS.base + LIMIT_SECONDS.perMegabyte * megabytes)
  const late = new AbortController()
  const names = risky.map(({ name }) => name).join(' or ')
  const message = `${names}: The HDF5 data seems to be damaged: reading it did not end within ${seconds} s. Copy or export it again.`
  const timer = setTimeout(() => late.abort(new Refusal(message)), 1000 * seconds)
  try {
    const signal = options.signal ? AbortSignal.any([options.signal, late.signal]) : late.signal
    return await runJob(job, input, { ...options, signal })
  } finally {
    clearTimeout(timer)
  }
}
