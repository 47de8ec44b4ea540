import { expect, test } from 'vitest'
import { findJob } from './find-job'

test('a worker finds every job by its name', async () => {
  const jobs = Object.values(import.meta.glob('../**/*.job.ts', { eager: true })).flatMap(Object.values)
  expect(jobs.length).toBeGreaterThan(30)
  for (const job of jobs) expect(await findJob(job.name)).toBe(job)
  await expect(findJob('design.nothing')).rejects.toThrow('No file design.job.ts exports')
})
