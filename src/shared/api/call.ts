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

export type Done = ReturnType<() => void>

export interface PlainCall<Input extends z.ZodType> extends Call<Input, Done, Progress> {
  returns<Output, Report = Progress>(): Call<Input, Output, Report>
}

/** `call({ id: idSchema })` has no answer, and `call({ id: idSchema }).returns<Plant>()` has one. */
export function call<Shape extends z.ZodRawShape>(shape: Shape): PlainCall<z.ZodObject<Shape>> {
  const input = z.object(shape)
  return { input, returns: () => ({ input }) }
}
