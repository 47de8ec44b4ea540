import type { Progress, ReportProgress } from '#shared/progress'

/** Long work. A file named `design.job.ts` exports jobs whose names start with `design.`, by which the worker finds them. */
export interface Job<Input, Output> {
  readonly name: string
  readonly run: (input: Input, report: ReportProgress) => Output | Promise<Output>
}

export function defineJob<Input, Output>(name: string, run: Job<Input, Output>['run']): Job<Input, Output> {
  return { name, run }
}

/** For a function of several arguments, whose job takes them as a list. */
export function spread<Args extends unknown[], Output>(
  run: (...args: Args) => Output,
): (args: Args) => Output {
  return (args) => run(...args)
}

export interface JobRequest {
  readonly name: string
  readonly input: unknown
}

export type JobReply =
  | { readonly type: 'progress'; readonly progress: Progress }
  | { readonly type: 'result'; readonly value: unknown }
  | { readonly type: 'refusal'; readonly message: string }
  | { readonly type: 'fault'; readonly error: unknown }
