import { z } from 'zod'
import type { OutputOf, ReportOf } from './api/call'
import { designCalls } from './api/design'
import { exportCalls } from './api/export'
import { feedbackCalls } from './api/feedback'
import { importCalls } from './api/import'
import { measureCalls } from './api/measure'
import { playbackCalls } from './api/playback'
import { rigCalls, type RigListing } from './api/rig'
import { studyCalls } from './api/study'
import { trackerCalls } from './api/tracker'
import { verifyCalls } from './api/verify'
import type { Rig } from './rig'

/** Everything that a window can ask of the lab. */
export const API = {
  ...rigCalls,
  ...measureCalls,
  ...importCalls,
  ...designCalls,
  ...feedbackCalls,
  ...verifyCalls,
  ...playbackCalls,
  ...trackerCalls,
  ...studyCalls,
  ...exportCalls,
}

export type CallName = keyof typeof API
export type CallInput<Name extends CallName> = z.input<(typeof API)[Name]['input']>
export type CallOutput<Name extends CallName> = OutputOf<(typeof API)[Name]>
export type CallReport<Name extends CallName> = ReportOf<(typeof API)[Name]>

export interface LabState {
  /** The folder in which new rigs are made. */
  readonly libraryFolder: string
  /** Most recently opened first. */
  readonly rigs: readonly RigListing[]
  readonly rig: Rig | null
  /** Why the rig that was open last could not be opened again. */
  readonly startProblem: string | null
  /** How many takes the disk refused. They wait in memory for another try. */
  readonly unsavedTakes: number
}

export const requestSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('call'), id: z.number(), name: z.string(), input: z.unknown() }),
  z.object({ type: z.literal('cancel'), id: z.number() }),
])
export type Request = z.infer<typeof requestSchema>

/** A call's changes arrive as a `state` before its result does. Failures are data, as IPC would mangle errors. */
export type Reply =
  | { readonly type: 'state'; readonly state: LabState }
  | { readonly type: 'report'; readonly id: number; readonly report: unknown }
  | { readonly type: 'result'; readonly id: number; readonly value?: unknown }
  | { readonly type: 'failure'; readonly id: number; readonly message: string }
  | { readonly type: 'cancelled'; readonly id: number }
