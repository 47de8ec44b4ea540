import { onScopeDispose, shallowReactive } from 'vue'
import type { CallInput, CallName, CallOutput, CallReport } from '#shared/api'
import { messageOf } from '#shared/refusal'
import { useSound } from './sound'
import { call, isCancellation } from './client'

export interface Action<Name extends CallName> {
  busy: boolean
  /** The latest, while busy. */
  report: CallReport<Name> | null
  /** Why the last run failed. */
  error: string | null
  /** Never rejects: it answers undefined if the call failed or was cancelled. A run ends the one before it. */
  run(input: CallInput<Name>): Promise<CallOutput<Name> | undefined>
  cancel(): void
  /** Cancels, and forgets the error: what it was about is no longer on the screen. */
  reset(): void
}

/** A call that the user starts. It ends with its component or store, and on Esc if it makes `sound`. */
export function useAction<Name extends CallName>(name: Name, { sound = false } = {}): Action<Name> {
  let current: AbortController | null = null
  const action: Action<Name> = shallowReactive({
    busy: false,
    report: null,
    error: null,
    cancel: () => current?.abort(),
    reset() {
      action.cancel()
      action.error = null
    },
    async run(input: CallInput<Name>) {
      current?.abort()
      const own = (current = new AbortController())
      const release = sound ? useSound().track(own, name.startsWith('takes.') ? 'take' : 'other') : undefined
      Object.assign(action, { busy: true, report: null, error: null })
      try {
        const onReport = (report: CallReport<Name>): void => {
          if (current === own) action.report = report
        }
        return await call(name, input, { signal: own.signal, onReport })
      } catch (error) {
        if (current === own && !isCancellation(error)) action.error = messageOf(error)
        return undefined
      } finally {
        release?.()
        if (current === own) Object.assign(action, { busy: false, report: null })
      }
    },
  })
  onScopeDispose(action.cancel)
  return action
}
