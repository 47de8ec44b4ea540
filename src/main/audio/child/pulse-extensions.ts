// What pulseaudio.js lacks or gets wrong. The layouts are those of PulseAudio's pulsecore/tagstruct.h.
import type { PlaybackStream, PulseAudio } from 'pulseaudio.js'
import { PA_COMMAND, SelectByIndex } from 'pulseaudio.js/dist/command.js'
import { PA_TAG, TagStruct } from 'pulseaudio.js/dist/packet.js'

const TIME_BYTES = 8

// The library refuses 32 channels, which is the most that a server allows and what large interfaces have.
const { addSampleSpec } = TagStruct.prototype
TagStruct.prototype.addSampleSpec = function (spec) {
  const channelsAt = this.i + 2
  addSampleSpec.call(this, { ...spec, channels: 1 })
  this.body[channelsAt] = spec.channels
}

/** How long the sink takes to play what it has taken from the stream. */
export async function sinkDelaySeconds(server: PulseAudio, { index }: PlaybackStream): Promise<number> {
  const command = new SelectByIndex(PA_COMMAND.GET_PLAYBACK_LATENCY, index)
  // The server only sends the time of asking back, so it is left at zero.
  command.alloc(1 + TIME_BYTES)
  command.body[command.i++] = PA_TAG.TIMEVAL
  command.body.fill(0, command.i, (command.i += TIME_BYTES))
  const { body, i } = await server._invoke(command)
  return Number(body.readBigInt64BE(i + 1)) / 1e6
}
