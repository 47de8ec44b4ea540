/**
 * A failure whose message is written for the user: it names the cause and, where there is one, the
 * remedy. Any other exception is a fault of ours.
 */
export class Refusal extends Error {
  override readonly name = 'Refusal'
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** The same error, with `subject` (usually a file name) put in front if it is a refusal. */
export function about(subject: string, error: unknown): unknown {
  return error instanceof Refusal ? new Refusal(`${subject}: ${error.message}`) : error
}

/** What `work` gives, or null if it is refused. */
export function unlessRefused<Result>(work: () => Result): Result | null {
  try {
    return work()
  } catch (error) {
    if (error instanceof Refusal) return null
    throw error
  }
}

/** Does `work`, now or by a promise, and puts `subject` in front of its refusals. */
export function concerning<Result>(subject: string, work: () => Result): Result {
  const refuse = (error: unknown): never => {
    throw about(subject, error)
  }
  try {
    const result = work()
    return result instanceof Promise ? (result.catch(refuse) as Result) : result
  } catch (error) {
    return refuse(error)
  }
}
