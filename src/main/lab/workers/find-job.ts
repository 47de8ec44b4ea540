import type { Job } from './job'

type AnyJob = Job<unknown, unknown>

const files = Object.entries(import.meta.glob<Record<string, AnyJob>>('../**/*.job.ts'))

/** Loads only the file that the name starts with, because a command waits for its worker to start. */
export async function findJob(name: string): Promise<AnyJob> {
  const fileName = `${name.split('.')[0]}.job.ts`
  const load = files.find(([path]) => path.endsWith(`/${fileName}`))?.[1]
  const job = Object.values((await load?.()) ?? {}).find((each) => each.name === name)
  if (!job) throw new Error(`No file ${fileName} exports a job named ${name}`)
  return job
}
