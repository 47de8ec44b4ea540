import { setImmediate } from 'node:timers/promises'
import type { AudioApi } from '#shared/audio-device'
import { READ_AHEAD_SECONDS } from '#shared/playback/sources'
import { TRACKED_BLOCK_SECONDS } from '#shared/playback/steering'
import { type AudioProcess, startAudioProcess } from '../../audio/audio-process'
import { isAlsaPlugIn } from '../../audio/back-ends'
import { devicesOf } from '../../audio/devices'
import type { Jobs } from '../../audio/protocol'
import type { ProgramsInput } from './computer-output'
import type { SoundStream } from './sound-stream'
import { onTrackerPacket } from './tracker'

const USUAL_RATE_HZ = 48000
/** Their outputs have a mixer that runs at a rate of its own. */
const MIXED_APIS: readonly AudioApi[] = ['pulse', 'wasapi']

export type PlayerSource =
  | { readonly kind: 'noise' | 'input' }
  | { readonly kind: 'file'; readonly sound: SoundStream; readonly startSeconds: number }
  | ProgramsInput

export type PlayerJob = Omit<Jobs['play']['request'], 'source' | 'inputApi'> & {
  readonly source: PlayerSource
}

export interface Player extends AudioProcess<'play'> {
  seek(seconds: number): void
}

/**
 * A mixer that resamples would add peaks behind the limiter, so its own rate comes first. Otherwise it is the rate
 * that was chosen, or else the wanted one if the device offers it.
 */
export async function playbackRate(
  { api, outputDevice, sampleRateHz }: { api: AudioApi; outputDevice: string; sampleRateHz?: number },
  wantedHz = USUAL_RATE_HZ,
): Promise<number> {
  const behind = isAlsaPlugIn(api, outputDevice) ? await devicesOf('pulse') : []
  const mixed = behind.find((each) => each.isDefaultOutput)
  if (mixed?.mixerRateHz) return mixed.mixerRateHz
  if (sampleRateHz && !MIXED_APIS.includes(api)) return sampleRateHz
  const device = (await devicesOf(api)).find((each) => each.name === outputDevice && each.outputChannels > 0)
  // A device that is not there is refused when the stream opens, with the names of those that are.
  const offered = device?.sampleRatesHz ?? []
  const best = [wantedHz, USUAL_RATE_HZ].find((rate) => offered.includes(rate)) ?? offered.at(-1)
  return device?.mixerRateHz ?? sampleRateHz ?? best ?? wantedHz
}

function requestOf({ source, ...job }: PlayerJob): Jobs['play']['request'] {
  const blockSeconds = job.tracking && TRACKED_BLOCK_SECONDS
  if (source.kind === 'file')
    return { ...job, blockSeconds, source: { kind: 'file', sampleRateHz: source.sound.sampleRateHz } }
  if (source.kind !== 'programs') return { ...job, blockSeconds, source }
  const { inputApi, inputDevice, instead } = source
  const connection = { ...job.connection, inputDevice, ...instead }
  return { ...job, blockSeconds, source: { kind: 'input' }, connection, inputApi, inputs: [1, 2] }
}

/**
 * Plays until `signal` aborts, for the window and the command line alike. The chain runs in the audio process, and
 * gets the tracker's packets and the file's pieces from here.
 */
export function startPlayer(
  job: PlayerJob,
  onReport: (report: Jobs['play']['report']) => void,
  signal: AbortSignal,
): Player {
  const failed = new AbortController()
  const stop = AbortSignal.any([signal, failed.signal])
  const frames = { sent: 0, used: 0 }
  let isPlaying = false
  let feeding = { isOver: false, wake: (): void => undefined }
  const audio = startAudioProcess(
    'play',
    requestOf(job),
    (report) => {
      isPlaying = true
      frames.used = Math.max(frames.used, report.file?.usedFrames ?? 0)
      feeding.wake()
      onReport({ ...report, advice: job.source.kind === 'programs' ? job.source.advice : undefined })
    },
    stop,
  )

  function endFeeding(): void {
    feeding.isOver = true
    feeding.wake()
  }

  async function feed(sound: SoundStream, startSeconds: number): Promise<void> {
    endFeeding()
    const own = (feeding = { isOver: false, wake() {} })
    frames.used = frames.sent
    for await (const piece of sound.pieces(startSeconds)) {
      while (!own.isOver && frames.sent - frames.used > READ_AHEAD_SECONDS * sound.sampleRateHz)
        await new Promise<void>((resolve) => (own.wake = resolve))
      if (own.isOver) return
      audio.update({ piece })
      frames.sent += piece.channels[0].length
      await setImmediate()
    }
  }

  function seek(seconds: number): void {
    if (job.source.kind === 'file')
      feed(job.source.sound, seconds).catch((error: unknown) => failed.abort(error))
  }

  if (job.source.kind === 'file') seek(job.source.startSeconds)
  // Packets that queued up while the process was starting would only hold up its first blocks.
  const unsubscribe = onTrackerPacket((packet) => job.tracking && isPlaying && audio.update({ packet }))
  const done = audio.done.finally(() => {
    unsubscribe()
    endFeeding()
    failed.signal.throwIfAborted()
  })
  return { update: audio.update, seek, done }
}
