import {
  PA_SAMPLE_FORMAT,
  PA_VOLUME_NORM,
  type PlaybackStream,
  type PulseAudio,
  type RecordStream,
} from 'pulseaudio.js'
import { messageOf } from '#shared/refusal'
import { deinterleave, inBlocks, interleaver, SAMPLE_BYTES } from './blocks'
import { sinkDelaySeconds } from './pulse-extensions'
import type { PulseDevice } from './pulse-server'
import { CLIENT_NAME, deviceFailure, failWith, loudly, type Stream, type StreamFormat } from './stream'

/** The server holds as much as was queued before the start, up to this, and so plays on while this process pauses. */
const MOST_HELD_SECONDS = 2
/** PulseAudio needs room for the block that is playing and for two requests. */
const FEWEST_HELD_BLOCKS = 3
/** The sink is asked for its delay this often. The answers rise and fall within each of its periods, and are averaged. */
const DELAY_POLL = { ms: 200, share: 0.2 }

/** With the device's own channel map nothing is mixed, and a stream that may not move ends with its device. */
function streamOptions({ index, channelMap }: PulseDevice, sampleRateHz: number): object {
  return {
    index,
    sampleSpec: { format: PA_SAMPLE_FORMAT.FLOAT32LE, channels: channelMap.length, rate: sampleRateHz },
    channelMap,
    noRemix: true,
    noMove: true,
    // This overrides a volume, balance or mute that the desktop remembers for us, and never raises the device's own.
    volumeSet: true,
    relativeVolume: true,
    mutedSet: true,
    properties: { media: { name: CLIENT_NAME } },
  }
}

interface CreatedStream extends PlaybackStream {
  readonly sinkInput: number
  readonly buffer: { readonly maximumLength: number }
}

/** PipeWire's session manager puts what it remembers over what a stream has asked for, so the stream asks again. */
function forgetMixer(server: PulseAudio, sinkInput: number, width: number): void {
  const volumes = Array<number>(width).fill(PA_VOLUME_NORM)
  void Promise.allSettled([
    server.setSinkInputVolume(sinkInput, volumes),
    server.setSinkInputMute(sinkInput, false),
  ])
}

/** The device's own volume is the user's to set, so what is wrong with it is only named. */
function remarksOn({ description, mute, volume }: PulseDevice, channels: readonly number[]): string[] {
  const volumes = channels.map((channel) => volume.current[channel - 1])
  const [least, most] = [Math.min(...volumes), Math.max(...volumes)]
  return [
    (mute || most === 0) && `"${description}" is muted in the sound settings.`,
    least < most &&
      `"${description}" has a balance or fade in the sound settings, which spoils the cancellation. Centre it.`,
    most > PA_VOLUME_NORM &&
      `"${description}" is above 100 % in the sound settings, so the sound can pass the ceiling. Turn it down.`,
  ].filter((remark) => remark !== false)
}

function whenCreated<Created extends PlaybackStream | RecordStream>(
  creating: Promise<Created>,
  { description }: PulseDevice,
  use: (stream: Created) => void,
): void {
  creating.then(
    (stream) => {
      stream.on('killed', () => failWith(deviceFailure(`"${description}" has gone`)))
      stream.on('error', () => failWith(deviceFailure('the sound server has gone')))
      use(stream)
    },
    (error: unknown) =>
      failWith(deviceFailure(`the sound server refused "${description}": ${messageOf(error)}`)),
  )
}

export function openPulseOutput(
  server: PulseAudio,
  sink: PulseDevice,
  channels: readonly number[],
  { sampleRateHz, blockFrames }: StreamFormat,
): Stream {
  const width = sink.channelMap.length
  const blockBytes = blockFrames * width * SAMPLE_BYTES
  const interleave = interleaver(blockFrames, channels, width)
  const queue: Buffer[] = []
  let playback: PlaybackStream | undefined
  let silenced = false
  /** How much more the server may be sent. That is not only what it asks for, because the player's buffer grows. */
  let roomBytes = 0
  let playedBytes = 0
  let underflows = 0
  let delaySeconds: number | undefined
  const elapsedBlocks = (): number => Math.floor(playedBytes / blockBytes)

  function send(): void {
    // The library writes a header and a body, for each of which the server would wake.
    server.sock?.cork()
    for (; playback && roomBytes > 0 && queue.length > 0; roomBytes -= blockBytes)
      playback.write(queue.shift())
    server.sock?.uncork()
  }

  function pollDelay(stream: PlaybackStream): void {
    sinkDelaySeconds(server, stream).then(
      (seconds) => {
        delaySeconds ??= seconds
        delaySeconds += DELAY_POLL.share * (seconds - delaySeconds)
        setTimeout(pollDelay, DELAY_POLL.ms, stream)
      },
      // The stream's own events say why it has gone.
      () => {},
    )
  }

  function play(created: PlaybackStream, onBlock: () => void): void {
    if (silenced) return
    playback = created
    // The library would end the stream after 4 GiB.
    playback.left = Infinity
    playback.on('underflow', () => underflows++)
    // The server asks for as much as it has played. The library has no event for that.
    const onEvent = playback._onEvent.bind(playback)
    playback._onEvent = (event) => {
      onEvent(event)
      if (event.type !== 'request') return
      const before = elapsedBlocks()
      roomBytes += event.requestedBytes ?? 0
      playedBytes += event.requestedBytes ?? 0
      send()
      for (let count = elapsedBlocks() - before; count > 0; count--) onBlock()
    }
    const { requestedBytes, buffer, sinkInput } = playback as CreatedStream
    if (sink.driver === 'PipeWire') forgetMixer(server, sinkInput, width)
    const mostBytes = MOST_HELD_SECONDS * sampleRateHz * width * SAMPLE_BYTES
    roomBytes = Math.max(requestedBytes, Math.min(mostBytes, buffer.maximumLength - blockBytes))
    playback.requestedBytes = Infinity
    // A server that insists on holding more than was queued gets silence first.
    const lackingBytes = requestedBytes - queue.length * blockBytes
    if (lackingBytes > 0) {
      playback.write(Buffer.alloc(lackingBytes))
      roomBytes -= lackingBytes
      playedBytes -= lackingBytes
    }
    send()
    pollDelay(playback)
  }

  return {
    blockFrames,
    latencyFrames: blockFrames,
    write(block) {
      queue.push(Buffer.from(interleave(block)))
      send()
    },
    start(onBlock) {
      const heldBlocks = Math.min(queue.length, Math.ceil((MOST_HELD_SECONDS * sampleRateHz) / blockFrames))
      const creating = server.createPlaybackStream({
        ...streamOptions(sink, sampleRateHz),
        targetLength: Math.max(FEWEST_HELD_BLOCKS, heldBlocks) * blockBytes,
        minimumRequest: blockBytes,
        preBuffering: blockBytes,
        earlyRequests: true,
      })
      whenCreated(creating, sink, (created) =>
        play(
          created,
          loudly(() => onBlock([])),
        ),
      )
    },
    elapsedBlocks: () => Math.max(0, elapsedBlocks()),
    underflows: () => underflows,
    outputDelaySeconds: () => delaySeconds ?? 0,
    remarks: remarksOn(sink, channels),
    identity: `${sink.name} ${sink.channelMap}`,
    silence() {
      silenced = true
      queue.length = 0
      playback?.destroy()
    },
    close: () => void server.sock?.destroy(),
  }
}

/** The server keeps 4 MiB for a reader that pauses, which is five seconds of four channels at 48 kHz. */
export function openPulseInput(
  server: PulseAudio,
  source: PulseDevice,
  channels: readonly number[],
  { sampleRateHz, blockFrames }: StreamFormat,
): Stream {
  const width = source.channelMap.length
  const frameBytes = width * SAMPLE_BYTES
  let elapsedBlocks = 0
  return {
    blockFrames,
    latencyFrames: blockFrames,
    identity: `${source.monitor.name ?? source.name} ${source.channelMap}`,
    write() {},
    start(onBlock) {
      const gather = inBlocks(blockFrames, (block) => {
        elapsedBlocks++
        onBlock(block)
      })
      let partialFrame = Buffer.alloc(0)
      const onData = (data: Buffer): void => {
        const bytes = Buffer.concat([partialFrame, data])
        const whole = bytes.length - (bytes.length % frameBytes)
        partialFrame = bytes.subarray(whole)
        gather(deinterleave(bytes.subarray(0, whole), channels, width))
      }
      const creating = server.createRecordStream({
        ...streamOptions(source, sampleRateHz),
        fragmentSize: blockFrames * frameBytes,
        adjustLatency: true,
      })
      whenCreated(creating, source, (recording) => recording.on('data', loudly(onData)))
    },
    elapsedBlocks: () => elapsedBlocks,
    silence() {},
    close: () => void server.sock?.destroy(),
  }
}
