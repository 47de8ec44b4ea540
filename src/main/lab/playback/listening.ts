import type { MixChange, PlaybackStatus, PlayRequest } from '#shared/api/playback'
import { NOMINAL_POSE } from '#shared/geometry'
import type { ChainUpdate } from '#shared/playback/chain'
import type { SourceRequest } from '#shared/playback/sources'
import { outputsOf } from '#shared/rig/loudspeakers'
import { byId } from '#shared/rig/queries'
import { loudspeakersOf, type Setup } from '#shared/rig/setup'
import type { AudioProcess } from '../../audio/audio-process'
import type { Jobs, StreamRequest } from '../../audio/protocol'
import { inTurn } from '../../audio/turns'
import { connectionOf, deviceOf } from '../device'
import type { Context } from '../handlers'
import { startPlayer } from './player'
import { createStages } from './stages'

export interface Listening {
  readonly done: Promise<void>
  /** Changes take effect in the order in which they were asked for. */
  change(change: MixChange): Promise<void>
}

async function streamFor(setup: Setup, request: PlayRequest, signal: AbortSignal): Promise<StreamRequest> {
  const { source, output } = request
  const inputs = source.kind === 'input' ? [...new Set(source.channels)] : []
  const inputDevice = source.kind === 'input' ? source.device : ''
  if (output.kind === 'headphones') {
    const { api, device: outputDevice, sampleRateHz, channels: outputs } = output
    return { connection: { kind: 'rtaudio', api, inputDevice, outputDevice, sampleRateHz }, outputs, inputs }
  }
  const system = byId(setup.systems, request.systemId, 'system')
  const rigs = await connectionOf(setup, { system, pose: NOMINAL_POSE }, signal)
  const connection = rigs.kind === 'simulated' ? { ...rigs, speed: 1 } : { ...rigs, inputDevice }
  return { connection, outputs: outputsOf(loudspeakersOf(setup, system)), inputs }
}

/** Plays until the caller cancels or the rig closes. The chain runs in the audio process; this only steers it. */
export function startListening(
  request: PlayRequest,
  source: SourceRequest,
  { lab, signal: cancelled, report }: Context<PlaybackStatus>,
): Listening {
  const { store } = lab
  const { output, mix } = request
  const signal = AbortSignal.any([cancelled, lab.rigClosed])
  const onHeadphones = output.kind === 'headphones'
  const { sampleRateHz } = onHeadphones ? output : deviceOf(store.rig.setup)
  const stages = createStages(store, request, sampleRateHz, signal)
  let matching: Pick<PlaybackStatus, 'matchGainDb' | 'commonDelayMs'> = { matchGainDb: 0, commonDelayMs: 0 }
  let audio: AudioProcess<'play'> | undefined
  let onStarted = (): void => undefined
  let changes = new Promise<void>((resolve) => (onStarted = resolve))

  async function play(stop: AbortSignal): Promise<void> {
    const stream = await streamFor(store.rig.setup, request, signal)
    const head = await stages.head(mix.aim)
    const { paths: filters, ...figures } = await stages.filters(mix.filters)
    const plant = onHeadphones ? await stages.plant(mix.previewTakeId) : undefined
    stop.throwIfAborted()
    matching = figures
    const settings = {
      head,
      filters,
      plant,
      volumeDb: mix.volumeDb,
      ceilingDb: store.rig.setup.levels.ceilingDb,
    }
    const job: Jobs['play']['request'] = {
      ...stream,
      source,
      settings,
      bufferSeconds: request.bufferMs / 1000,
    }
    audio = startPlayer(job, (reading) => report({ ...reading, ...matching }), stop)
    const unsubscribe = lab.subscribe(() => audio?.update({ ceilingDb: store.rig.setup.levels.ceilingDb }))
    onStarted()
    await audio.done.finally(unsubscribe)
  }

  async function apply({ aim, filters, previewTakeId, ...plain }: MixChange): Promise<void> {
    const send = (update: ChainUpdate): void => audio?.update(update)
    send(plain)
    if (aim) send({ head: await stages.head(aim) })
    if (onHeadphones && previewTakeId) send({ plant: await stages.plant(previewTakeId) })
    if (!filters) return
    const { paths, ...figures } = await stages.filters(filters)
    send({ filters: paths })
    matching = figures
  }

  return {
    done: inTurn('sound', signal, play).finally(onStarted),
    change(change) {
      const applied = changes.then(() => audio && apply(change))
      changes = applied.catch(() => undefined)
      return applied
    },
  }
}
