// The audio process. Drivers crash and hang, and audify never frees a stream's callbacks, so each job has a
// process of its own. It imports little, because every take waits for it to start.
import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf, Refusal } from '#shared/refusal'
import { openDevice } from './child/device'
import { JOBS } from './child/jobs'
import type { JobContext, Stream } from './child/stream'
import type { FromChild, JobName, ToChild } from './protocol'

/** Short enough for meters and controls to respond at once. */
const BLOCK_SECONDS = 0.01
/** A sound server that hangs must not keep a process whose parent has gone. */
const TIDY_MS = 1500

const streams: Stream[] = []
let ended = false
let tidy = async (): Promise<void> => {}
const earlyUpdates: unknown[] = []
let onUpdate = (update: unknown): void => void earlyUpdates.push(update)

function send(message: FromChild): void {
  // With a callback, a parent that has gone raises no exception; 'disconnect' deals with it.
  if (!ended) process.send?.(message, () => {})
}

function end(failure: string | null): void {
  if (ended) return
  ended = true
  for (const stream of streams) stream.silence()
  process.send?.({ type: 'ended', failure } satisfies FromChild, async () => {
    try {
      for (const stream of streams) stream.close()
      await Promise.race([tidy(), sleep(TIDY_MS)])
    } finally {
      process.exit()
    }
  })
}

function fail(error: unknown): void {
  end(error instanceof Refusal ? error.message : `The audio process failed (${messageOf(error)}).`)
}

const context: JobContext<JobName> = {
  async open({ connection, outputs, inputs, blockSeconds = BLOCK_SECONDS }) {
    const opened =
      connection.kind === 'rtaudio'
        ? await openDevice(connection, outputs, inputs, blockSeconds)
        : await (await import('./child/simulated')).openSimulated(connection, outputs, inputs)
    streams.push(opened)
    return {
      ...opened,
      write(block) {
        if (!ended) opened.write(block)
      },
      start(onBlock) {
        send({ type: 'starting' })
        // A stop that came while the device was opening is read first, so that nothing sounds.
        setImmediate(() => setImmediate(() => ended || opened.start((block) => ended || onBlock(block))))
      },
    }
  },
  report: (report) => send({ type: 'report', report }),
  onUpdate(listener) {
    onUpdate = listener as typeof onUpdate
    earlyUpdates.splice(0).forEach(onUpdate)
  },
  beforeExit: (work) => void (tidy = work),
  finish: () => end(null),
}

process.on('message', (message: ToChild) => {
  if (message.type === 'stop') return end(null)
  if (message.type === 'update') return onUpdate(message.update)
  send({ type: 'opening' })
  JOBS[message.name](message.request as never, context as never).catch(fail)
})
process.on('uncaughtException', fail)
process.on('disconnect', () => end(null))
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => end(`The audio process was stopped (${signal}). The sound is off; try again.`))
}
