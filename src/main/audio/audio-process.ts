import { fork } from 'node:child_process'
import { messageOf, Refusal } from '#shared/refusal'
import { builtEntry } from '../locations'
import { requireMicrophone } from './microphone-access'
import type { FromChild, JobName, Jobs, ToChild } from './protocol'

/** How long the process may be silent in each phase, and what that then means. */
const PATIENCE = {
  loading: {
    ms: 20_000,
    failure: 'The audio process did not start. The computer may be overloaded; try again.',
  },
  // Drivers can take seconds to open. After a client is killed, a synchronous JACK server waits 20 s for it.
  opening: {
    ms: 30_000,
    failure:
      'The audio driver does not answer. Reconnect the device or restart the sound server, then try again.',
  },
  starting: {
    ms: 2500,
    failure:
      'The audio device opened but never started. Check its connection and its clock source, then try again.',
  },
  report: {
    ms: 2500,
    failure: 'The audio device stopped responding. The sound is off; check its connection and try again.',
  },
  // The driver's thread plays on while the process is stuck, so a stop cannot wait long.
  stopping: { ms: 500, failure: null },
  ended: { ms: 2000, failure: null },
} as const

export interface AudioProcess<Name extends JobName> {
  /** Settles once the process has gone. It resolves when the job finished or `signal` stopped it. */
  readonly done: Promise<void>
  update(update: Jobs[Name]['update']): void
}

/** Runs one job in a new audio process, under a watchdog. */
export function startAudioProcess<Name extends JobName>(
  name: Name,
  request: Jobs[Name]['request'],
  onReport: (report: Jobs[Name]['report']) => void,
  signal?: AbortSignal,
): AudioProcess<Name> {
  // ALSA and JACK write to the standard streams whether or not anything is wrong.
  const child = fork(builtEntry('audio-child'), {
    serialization: 'advanced',
    stdio: 'ignore',
    execArgv: [],
  })
  // A message to a dead process is dropped: 'close' says what happened.
  const send = (message: ToChild): void => void child.send(message, () => {})
  let outcome: { readonly error: unknown } | undefined
  let watchdog: NodeJS.Timeout | undefined

  function settle(failure: string | null): void {
    outcome ??= { error: failure === null ? null : new Refusal(failure) }
  }

  function expect(phase: keyof typeof PATIENCE): void {
    clearTimeout(watchdog)
    // If it was this process that stalled, messages are waiting, and they are read before an immediate runs.
    const timer = setTimeout(setImmediate, PATIENCE[phase].ms, () => {
      if (watchdog !== timer) return
      settle(PATIENCE[phase].failure)
      child.kill('SIGKILL')
    })
    watchdog = timer
  }

  function stop(): void {
    if (outcome) return
    settle(null)
    send({ type: 'stop' })
    expect('stopping')
  }

  function fail(error: unknown): void {
    stop()
    outcome = { error }
  }

  child.on('message', (message: FromChild) => {
    if (message.type === 'ended') {
      settle(message.failure)
      return expect('ended')
    }
    if (outcome) return
    expect(message.type)
    try {
      if (message.type === 'report') onReport(message.report as Jobs[Name]['report'])
    } catch (error) {
      fail(error)
    }
  })

  const done = new Promise<void>((resolve, reject) => {
    child.on('error', (error) => settle(`The audio process could not be run (${messageOf(error)}).`))
    child.once('close', (code, killedBy) => {
      clearTimeout(watchdog)
      signal?.removeEventListener('abort', stop)
      settle(
        `The audio process ended unexpectedly (${killedBy ?? `exit code ${code}`}). The sound is off; check that the device is connected and try again.`,
      )
      if (outcome?.error) reject(outcome.error)
      else resolve()
    })
  })

  // The watchdog does not run while the user is being asked for the microphone.
  const records = 'inputs' in request && request.inputs.length > 0 && request.connection.kind !== 'simulated'
  Promise.resolve(records && requireMicrophone()).then(() => {
    if (outcome) return
    expect('loading')
    send({ type: 'job', name, request })
  }, fail)
  signal?.addEventListener('abort', stop)
  return { done, update: (update) => send({ type: 'update', update }) }
}
