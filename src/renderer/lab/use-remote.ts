import { onScopeDispose, shallowReactive, watch } from 'vue'
import type { CallInput, CallName, CallOutput, CallReport } from '#shared/api'
import { messageOf } from '#shared/refusal'
import { call, isCancellation } from './client'

/** Cancelling costs a fresh worker, so a call that is out of date gets this long to finish by itself. */
const PATIENCE_MS = 700

export interface Remote<Name extends CallName> {
  /** The last answer. It stays while the next one is on its way, so that plots do not flicker. */
  value: CallOutput<Name> | null
  /** The answer to the present input alone, so that one design's figures never stand under another's name. */
  readonly current: CallOutput<Name> | null
  busy: boolean
  report: CallReport<Name> | null
  error: string | null
  refresh(): void
  cancel(): void
}

/**
 * The answer to a call whose input follows the screen; null input means no call. One call runs at a time and
 * only the latest input waits, so a slider can be dragged as fast as the user likes. Inputs are compared as JSON.
 */
export function useRemote<Name extends CallName>(
  name: Name,
  input: () => CallInput<Name> | null,
): Remote<Name> {
  let running: AbortController | null = null
  let outdated = false
  let impatience: ReturnType<typeof setTimeout> | undefined

  async function follow(): Promise<void> {
    do {
      outdated = false
      const given = input()
      running = new AbortController()
      try {
        const onReport = (report: CallReport<Name>): void => void (remote.report = report)
        const value = given && (await call(name, given, { signal: running.signal, onReport }))
        Object.assign(remote, { value, error: null })
      } catch (error) {
        if (!outdated)
          Object.assign(remote, { value: null, error: isCancellation(error) ? null : messageOf(error) })
      }
      clearTimeout(impatience)
      impatience = undefined
    } while (outdated)
    running = null
    Object.assign(remote, { busy: false, report: null })
  }

  const remote: Remote<Name> = shallowReactive({
    value: null,
    get current() {
      return remote.busy ? null : remote.value
    },
    busy: false,
    report: null,
    error: null,
    refresh() {
      outdated = true
      remote.busy = true
      if (running) impatience ??= setTimeout(() => running?.abort(), PATIENCE_MS)
      else void follow()
    },
    cancel() {
      outdated = false
      running?.abort()
    },
  })
  watch(() => JSON.stringify(input()), remote.refresh, { immediate: true })
  onScopeDispose(remote.cancel)
  return remote
}
