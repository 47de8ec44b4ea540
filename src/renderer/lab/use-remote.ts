import { onScopeDispose, shallowReactive, watch } from 'vue'
import type { CallInput, CallName, CallOutput } from '#shared/api'
import { type Action, useAction } from './use-action'

/** Cancelling costs a fresh worker, so a call that is out of date gets this long to finish by itself. */
const PATIENCE_MS = 700

export interface Remote<Name extends CallName> extends Omit<Action<Name>, 'run' | 'reset'> {
  /** The last answer. It stays while the next one is on its way, so that plots do not flicker. */
  value: CallOutput<Name> | null
  /** The answer to the present input alone, so that one design's figures never stand under another's name. */
  readonly current: CallOutput<Name> | null
  refresh(): void
}

/**
 * The answer to a call whose input follows the screen; null input means no call. One call runs at a time and
 * only the latest input waits, so a slider can be dragged as fast as the user likes. Inputs are compared as JSON.
 */
export function useRemote<Name extends CallName>(
  name: Name,
  input: () => CallInput<Name> | null,
): Remote<Name> {
  const action = useAction(name)
  let outdated = false
  let impatience: ReturnType<typeof setTimeout> | undefined

  async function follow(): Promise<void> {
    remote.busy = true
    do {
      outdated = false
      const given = input()
      const value = given && (await action.run(given))
      // A call that was ended to make way for a newer one leaves the last answer as it is.
      if (value !== undefined || !outdated)
        Object.assign(remote, { value: value ?? null, error: given && action.error })
      clearTimeout(impatience)
      impatience = undefined
    } while (outdated)
    remote.busy = false
  }

  const remote: Remote<Name> = shallowReactive({
    value: null,
    get current() {
      return remote.busy ? null : remote.value
    },
    busy: false,
    get report() {
      return action.report
    },
    error: null,
    refresh() {
      outdated = true
      if (remote.busy) impatience ??= setTimeout(action.cancel, PATIENCE_MS)
      else void follow()
    },
    cancel() {
      outdated = false
      action.cancel()
    },
  })
  watch(() => JSON.stringify(input()), remote.refresh, { immediate: true })
  onScopeDispose(remote.cancel)
  return remote
}
