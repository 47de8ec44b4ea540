import { setImmediate } from 'node:timers/promises'
import { API, type CallName, type Reply, requestSchema } from '#shared/api'
import { messageOf, Refusal } from '#shared/refusal'
import { designHandlers } from './design/handlers'
import { exportHandlers } from './export/handlers'
import { feedbackHandlers } from './feedback/handlers'
import type { Context, Handlers } from './handlers'
import { importHandlers } from './import/handlers'
import type { Lab } from './lab'
import { measureHandlers } from './measure/handlers'
import { playbackHandlers } from './playback/handlers'
import { trackerHandlers } from './playback/tracker-handlers'
import { rigHandlers } from './rig/handlers'
import { studyHandlers } from './study/handlers'
import { verifyHandlers } from './verify/handlers'

const HANDLERS: Handlers<typeof API> = {
  ...rigHandlers,
  ...measureHandlers,
  ...importHandlers,
  ...designHandlers,
  ...feedbackHandlers,
  ...verifyHandlers,
  ...playbackHandlers,
  ...trackerHandlers,
  ...studyHandlers,
  ...exportHandlers,
}

const SWITCHES_RIG: ReadonlySet<string> = new Set<CallName>([
  'rigs.create',
  'rigs.copy',
  'rigs.open',
  'rigs.close',
  'archive.import',
])

export interface Connection {
  receive(message: unknown): void
  /** Cancels all that the window still waits for, which also ends its sound. */
  close(): void
}

/** The one door from a window to the lab, whichever host carries the messages. It trusts none of them. */
export function connect(lab: Lab, send: (reply: Reply) => void): Connection {
  const running = new Map<number, AbortController>()
  let open = true
  let turn = Promise.resolve()
  const reply = (message: Reply): void => {
    if (open) send(message)
  }
  const unsubscribe = lab.subscribe((state) => reply({ type: 'state', state }))
  reply({ type: 'state', state: lab.state })

  async function answer(id: number, name: string, input: unknown): Promise<void> {
    const controller = new AbortController()
    running.set(id, controller)
    // Work on one rig, and above all its sound, must not run on into the next.
    const { rigClosed } = lab
    const abort = (): void => controller.abort()
    if (!SWITCHES_RIG.has(name)) rigClosed.addEventListener('abort', abort)
    try {
      // A call sees all that was changed before it: a take that starts just after the ceiling was lowered obeys it.
      await (turn = turn.then(() => setImmediate()).then(() => lab.settled()))
      controller.signal.throwIfAborted()
      const report = (value: unknown): void => reply({ type: 'report', id, report: value })
      const value = await dispatch(name, input, { lab, signal: controller.signal, report })
      reply({ type: 'result', id, value })
    } catch (error) {
      const cancelled = !(error instanceof Refusal) && (controller.signal.aborted || isAbort(error))
      reply(cancelled ? { type: 'cancelled', id } : { type: 'failure', id, message: explain(error) })
    } finally {
      rigClosed.removeEventListener('abort', abort)
      running.delete(id)
    }
  }

  return {
    receive(message) {
      const request = requestSchema.safeParse(message).data
      if (request?.type === 'cancel') running.get(request.id)?.abort()
      if (request?.type === 'call' && open && !running.has(request.id))
        void answer(request.id, request.name, request.input)
    },
    close() {
      open = false
      unsubscribe()
      for (const controller of running.values()) controller.abort()
    },
  }
}

function dispatch(name: string, input: unknown, context: Context<unknown>): unknown {
  if (!Object.hasOwn(API, name)) throw new Refusal(`The lab has no call named "${name}".`)
  const parsed = API[name as CallName].input.safeParse(input)
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues
    throw new Refusal(message.endsWith('.') ? message : `"${path.join('.')}" was refused. ${message}.`)
  }
  const handler = HANDLERS[name as CallName] as (input: unknown, context: Context<unknown>) => unknown
  return handler(parsed.data, context)
}

function isAbort(error: unknown): boolean {
  return error instanceof Error && error.name === 'AbortError'
}

function explain(error: unknown): string {
  if (error instanceof Refusal) return error.message
  console.error(error)
  return `Something went wrong inside Transaural Lab; your rig is unharmed. The cause was: ${messageOf(error)}`
}
