import { Refusal } from '#shared/refusal'
import type { Jobs } from '../protocol'
import { isDuplex } from './device'
import type { JobContext, Stream } from './stream'

interface PlayStreams {
  readonly output: Stream
  /** It is the output too where one stream serves both directions. */
  readonly input?: Stream
}

/** Unlike a take, playback keeps two devices apart, because it runs by the output's clock and must see both. */
export async function openToPlay(
  request: Jobs['play']['request'],
  context: JobContext<'play'>,
): Promise<PlayStreams> {
  const { connection, inputs, outputs, inputApi, resumes } = request
  if (connection.kind === 'simulated' || (inputs.length > 0 && !inputApi && isDuplex(connection))) {
    const stream = await context.open(request)
    return { output: stream, input: inputs.length > 0 ? stream : undefined }
  }
  const output = await context.open({ ...request, inputs: [] })
  if (resumes?.identity && resumes.identity !== output.identity) {
    throw new Refusal(
      `"${connection.outputDevice}" is now another device, or has other channels. Put it back as it was.`,
    )
  }
  if (inputs.length === 0) return { output }
  const api = inputApi ?? connection.api
  const input = await context.open({ ...request, connection: { ...connection, api }, outputs: [] })
  const isOwnMonitor = output.identity !== undefined && input.identity === output.identity
  if (isOwnMonitor && inputs.some((channel) => outputs.includes(channel))) {
    throw new Refusal(
      `"${connection.inputDevice}" is the monitor of "${connection.outputDevice}", so the sound would go round in a loop. Choose another input or output. To filter what other programs play, use this as the computer's output (--as-output).`,
    )
  }
  return { output, input }
}
