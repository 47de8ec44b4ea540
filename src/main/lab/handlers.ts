import type { z } from 'zod'
import type { Call, OutputOf, ReportOf } from '#shared/api/call'
import type { Lab } from './lab'
import type { Control } from './workers/pool'

/** The signal aborts when the caller cancels or its window goes away. */
export interface Context<Report> extends Control<Report> {
  readonly lab: Lab
}

/** One function for each call of a part of the API. Its input has passed the call's schema. */
export type Handlers<Calls extends Record<string, Call>> = {
  readonly [Name in keyof Calls]: (
    input: z.output<Calls[Name]['input']>,
    context: Context<ReportOf<Calls[Name]>>,
  ) => OutputOf<Calls[Name]> | Promise<OutputOf<Calls[Name]>>
}
