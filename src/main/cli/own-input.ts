import { stat } from 'node:fs/promises'
import { Refusal } from '#shared/refusal'

/** Refuses to write over a file that the command reads, by whichever path or link it is named. */
export async function requireNotAnInput(out: string, inputs: readonly (string | undefined)[]): Promise<void> {
  const [target, ...sources] = await Promise.all(
    [out, ...inputs].map((path = '') => stat(path, { bigint: true }).catch(() => null)),
  )
  if (target && sources.some((source) => source?.dev === target.dev && source.ino === target.ino)) {
    throw new Refusal(`${out} is one of the command's inputs. Write the result to another file.`)
  }
}
