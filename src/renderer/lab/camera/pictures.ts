import { messageOf, Refusal } from '#shared/refusal'

/** Only Chromium has it, and the DOM's types do not. */
declare const MediaStreamTrackProcessor:
  | (new (options: { track: MediaStreamTrack; maxBufferSize: number }) => {
      readable: ReadableStream<VideoFrame>
    })
  | undefined

/** The face model looks at 192 pixels square, which a face at arm's length about fills at this size. */
const WANTED = { width: 640, height: 480, frameRate: 30 }

const CAUSES: Readonly<Record<string, string>> = {
  NotAllowedError: 'it is not allowed. Allow it in the privacy settings of the browser or the system',
  NotFoundError: 'this computer has none',
  NotReadableError: 'another program may be using it',
}

/** Opens the camera until `signal` aborts. */
export async function openCamera(signal: AbortSignal): Promise<MediaStream> {
  const stream = await navigator.mediaDevices.getUserMedia({ video: WANTED }).catch((error: Error) => {
    throw new Refusal(`The camera cannot start: ${CAUSES[error.name] ?? messageOf(error)}.`)
  })
  const close = (): void => stream.getTracks().forEach((track) => track.stop())
  // The user may have given up while the browser asked.
  if (signal.aborted) close()
  signal.throwIfAborted()
  signal.addEventListener('abort', close)
  return stream
}

/** Gives the newest picture each time, until the camera ends. */
export async function* picturesOf(stream: MediaStream): AsyncGenerator<ImageBitmap> {
  if (typeof MediaStreamTrackProcessor === 'undefined') {
    const video = Object.assign(document.createElement('video'), { srcObject: stream, muted: true })
    await video.play()
    while (stream.active) {
      await new Promise((resolve) => video.requestVideoFrameCallback(resolve))
      yield createImageBitmap(video)
    }
    return
  }
  // This way goes on while the window is hidden, as it is when it only feeds `play`.
  const reader = new MediaStreamTrackProcessor({
    track: stream.getVideoTracks()[0],
    maxBufferSize: 1,
  }).readable.getReader()
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    const frame = next.value
    yield createImageBitmap(frame).finally(() => frame.close())
  }
}
