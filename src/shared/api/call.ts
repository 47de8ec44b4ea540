import { z } from 'zod'
import type { Progress } from '../progress'

/** One operation of the lab: the schema that its input must pass, and the types of its answer and its reports. */
export interface Call<Input extends z.ZodType = z.ZodType, Output = unknown, Report = unknown> {
  readonly input: Input
  /** Only ever read by the type checker. */
  readonly types?: { readonly output: Output; readonly report: Report }
}

export type OutputOf<C extends Call> = NonNullable<C['types']>['output']
export type ReportOf<C extends Call> = NonNullable<C['types']>['report']

/** `call({ id: idSchema }).returns<Plant>()`. A call with no answer returns `Done`. */
export function call<Shape extends z.ZodRawShape>(
  shape: Shape,
): { returns<Output, Report = Progress>(): Call<z.ZodObject<Shape>, Output, Report> } {
  return { returns: () => ({ input: z.object(shape) }) }
}

export type Done = ReturnType<() => void>
