import { z } from 'zod'
import { Refusal } from '#shared/refusal'
import type { TrackerReading } from '#shared/rig/tracker'
import { readingOfFace } from '#shared/tracker/face-pose'
import { call } from '../client'

/** All that is taken from the frame: a face's matrix, null for no face, or why it has failed. */
const answerSchema = z.union([z.array(z.number()).length(16).nullable(), z.string()])

/** Takes the picture over, and answers with null if it shows no face. One picture is looked at at a time. */
type FindFace = (picture: ImageBitmap) => Promise<TrackerReading | null>

/**
 * Starts the face model, until `signal` aborts. The model needs `eval`, which the page's policy forbids, so it runs in a
 * sandboxed frame. That has no origin, and so reaches neither this page nor the lab, and its own policy lets it load nothing.
 */
export async function startFaceFinder(signal: AbortSignal): Promise<FindFace> {
  const files = await call('tracker.faceModel', {}, { signal })
  signal.throwIfAborted()
  const frame = Object.assign(document.createElement('iframe'), { src: 'camera.html', hidden: true })
  frame.sandbox.add('allow-scripts')
  signal.addEventListener('abort', () => frame.remove())
  await new Promise((onload) => document.body.append(Object.assign(frame, { onload })))
  const { port1: port, port2 } = new MessageChannel()
  frame.contentWindow?.postMessage(null, '*', [port2])

  async function ask(question: unknown, transfer: Transferable[] = []): Promise<number[] | null> {
    port.postMessage(question, transfer)
    const { data } = await new Promise<MessageEvent>((resolve) => (port.onmessage = resolve))
    const answer = answerSchema.safeParse(data).data ?? null
    if (typeof answer === 'string')
      throw new Refusal(`The face model, which needs WebGL, has failed: ${answer.slice(0, 200)}`)
    return answer
  }

  await ask(files)
  return async (picture) => {
    const matrix = await ask(picture, [picture])
    return matrix && readingOfFace(matrix)
  }
}
