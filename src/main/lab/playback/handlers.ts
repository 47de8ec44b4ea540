import type { playbackCalls, PlayRequest } from '#shared/api/playback'
import type { Clip, SourceRequest } from '#shared/playback/sources'
import { about, Refusal } from '#shared/refusal'
import { listDevices } from '../../audio/devices'
import { requireQuiet } from '../../audio/turns'
import type { Handlers } from '../handlers'
import { runJob } from '../workers/pool'
import { addHrirSet } from './hrir-sets'
import { decodeClip } from './playback.job'
import { type Listening, startListening } from './listening'

// A process has one sound at a time, and so one player and one file.
let player: Listening | undefined
let loaded: { readonly id: number; readonly clip: Clip } | undefined

function sourceFor(source: PlayRequest['source']): SourceRequest {
  if (source.kind !== 'file') return { kind: source.kind }
  if (loaded?.id !== source.id)
    throw new Refusal('Another window has opened another file. Open this one again.')
  return { kind: 'clip', clip: loaded.clip, startSeconds: source.startSeconds }
}

export const playbackHandlers: Handlers<typeof playbackCalls> = {
  'devices.list': listDevices,

  async 'playback.load'({ file: { name, bytes } }, { signal }) {
    const clip = await runJob(decodeClip, bytes, { signal }).catch((error: unknown) =>
      Promise.reject(about(name, error)),
    )
    const { sampleRateHz, channels } = clip
    loaded = { id: (loaded?.id ?? 0) + 1, clip }
    return {
      id: loaded.id,
      name,
      seconds: channels[0].length / sampleRateHz,
      sampleRateHz,
      channelCount: channels.length,
    }
  },

  'hrirSets.add': ({ file }, { lab, signal }) => addHrirSet(lab.store, file, signal),

  async 'playback.play'(request, context) {
    requireQuiet()
    const own = (player = startListening(request, sourceFor(request.source), context))
    await own.done.finally(() => {
      if (player === own) player = undefined
    })
  },

  'playback.change': (change) => player?.change(change),
}
