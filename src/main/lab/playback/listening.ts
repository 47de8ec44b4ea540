import type { MixChange, PlaybackStatus, PlayRequest } from '#shared/api/playback'
import { parseAudioApi } from '#shared/audio-device'
import { NOMINAL_POSE } from '#shared/geometry'
import type { ChainUpdate } from '#shared/playback/chain'
import type { Tracking } from '#shared/playback/steering'
import type { Progress } from '#shared/progress'
import { outputsOf } from '#shared/rig/loudspeakers'
import { byId } from '#shared/rig/queries'
import { isSimulated, loudspeakersOf } from '#shared/rig/setup'
import type { Connection } from '../../audio/connection'
import type { StreamRequest } from '../../audio/protocol'
import { inTurn } from '../../audio/turns'
import type { RigStore } from '../../store/rig-store'
import { connectionOf, deviceOf } from '../device'
import type { Context } from '../handlers'
import type { JobOptions } from '../workers/pool'
import { computerOutput } from './computer-output'
import { loadedSound } from './loaded-file'
import { movingPlants } from './moving-plants'
import { playbackRate, type Player, type PlayerSource, startPlayer } from './player'
import { createStages, type Stages } from './stages'

/** The simulated device has its ears on these inputs. */
const SIMULATED_EARS = [1, 2]

export interface Listening {
  readonly done: Promise<void>
  /** Changes take effect in the order in which they were asked for. */
  change(change: MixChange): Promise<void>
}

function rateFor({ rig: { setup } }: RigStore, { output }: PlayRequest): Promise<number> | number {
  if (output.kind === 'headphones') return playbackRate({ ...output, outputDevice: output.device })
  const device = deviceOf(setup)
  return isSimulated(setup)
    ? device.sampleRateHz
    : playbackRate({ ...device, api: parseAudioApi(device.api) })
}

/** While a head is followed, the simulated device's head moves with it, and its ears are metered. */
async function streamFor(
  store: RigStore,
  request: PlayRequest,
  sampleRateHz: number,
  tracking: Tracking | undefined,
  options: JobOptions,
): Promise<StreamRequest> {
  const { source, output, blockFrames: bufferFrames } = request
  const inputs = source.kind === 'input' ? [...new Set(source.channels)] : []
  const inputDevice = source.kind === 'input' ? source.device : ''
  if (output.kind === 'headphones') {
    const { api, device: outputDevice, channels: outputs } = output
    return {
      connection: { kind: 'rtaudio', api, inputDevice, outputDevice, sampleRateHz, bufferFrames },
      outputs,
      inputs,
    }
  }
  const { setup, sessions } = store.rig
  const system = byId(setup.systems, request.systemId, 'system')
  const loudspeakers = loudspeakersOf(setup, system)
  const outputs = outputsOf(loudspeakers)
  const temperatureC = sessions.find(({ id }) => id === request.sessionId)?.temperatureC
  const own = await connectionOf(setup, { system, pose: NOMINAL_POSE, temperatureC }, options.signal)
  if (own.kind !== 'simulated')
    return { connection: { ...own, inputDevice, sampleRateHz, bufferFrames }, outputs, inputs }
  if (!tracking || !request.tracking) return { connection: { ...own, speed: 1 }, outputs, inputs }
  const { grid } = tracking
  const scene = { environment: setup.environment, loudspeakers, temperatureC }
  const wanted = { bankId: request.tracking.bankId, grid, system, sampleRateHz: own.sampleRateHz, scene }
  const moving = { grid, plants: await movingPlants(store, wanted, options) }
  return {
    connection: { ...own, speed: 1, moving },
    outputs,
    inputs: inputs.length > 0 ? inputs : SIMULATED_EARS,
  }
}

/** Plays a rig's designs until the caller cancels or the rig closes, and takes changes meanwhile. */
export function startListening(
  request: PlayRequest,
  { lab, signal: cancelled, report }: Context<PlaybackStatus | Progress>,
): Listening {
  const { store } = lab
  const { source, output, mix } = request
  const signal = AbortSignal.any([cancelled, lab.rigClosed])
  const onHeadphones = output.kind === 'headphones'
  const system = byId(store.rig.setup.systems, request.systemId, 'system')
  const computer = computerOutput(source.kind === 'programs' && source.makeDefault)
  let stages: Stages
  let matching: Pick<PlaybackStatus, 'matchGainDb' | 'commonDelayMs'>
  let audio: Player | undefined
  let onStarted = (): void => undefined
  let changes = new Promise<void>((resolve) => (onStarted = resolve))

  async function trackingOf(
    wanted: NonNullable<PlayRequest['tracking']>,
    sampleRateHz: number,
  ): Promise<Tracking> {
    const { bankId, hrirSetId, motion } = wanted
    const { grid, gain, responses } = await stages.follow(bankId, hrirSetId)
    const plant = onHeadphones
      ? await movingPlants(store, { bankId, grid, system, sampleRateHz }, { signal, report })
      : undefined
    return { grid, gain, motion, responses: { ...responses, plant } }
  }

  function rigsSettings(): Required<Pick<ChainUpdate, 'ceilingDb'>> & Pick<ChainUpdate, 'following'> {
    const { levels, tracker } = store.rig.setup
    return { ceilingDb: levels.ceilingDb, following: tracker?.following }
  }

  async function sourceFor(connection: Connection, stop: AbortSignal): Promise<PlayerSource> {
    if (source.kind === 'file') return { ...source, sound: loadedSound(source.id) }
    return source.kind === 'programs' ? computer.open(connection, stop) : { kind: source.kind }
  }

  async function play(stop: AbortSignal): Promise<void> {
    const sampleRateHz = await rateFor(store, request)
    stages = createStages(store, system, sampleRateHz, signal)
    const tracking = request.tracking && (await trackingOf(request.tracking, sampleRateHz))
    const stream = await streamFor(store, request, sampleRateHz, tracking, { signal, report })
    const { head, azimuthDeg } = await stages.head(mix.aim)
    const { filters, ...figures } = await stages.filters(mix.filters)
    const plant = !onHeadphones ? undefined : tracking ? 'grid' : await stages.plant(mix.previewTakeId)
    const playerSource = await sourceFor(stream.connection, stop)
    stop.throwIfAborted()
    matching = figures
    const { ceilingDb, following } = rigsSettings()
    audio = startPlayer(
      {
        ...stream,
        source: playerSource,
        settings: { head, filters, plant, volumeDb: mix.volumeDb, ceilingDb },
        tracking: tracking && { ...tracking, azimuthDeg, following },
        bufferSeconds: request.bufferMs / 1000,
      },
      (reading) => report({ ...reading, ...matching }),
      stop,
    )
    const unsubscribe = lab.subscribe(() => audio?.update(rigsSettings()))
    onStarted()
    await audio.done.finally(unsubscribe)
  }

  async function apply({
    aim,
    filters: choice,
    previewTakeId,
    seekSeconds,
    ...plain
  }: MixChange): Promise<void> {
    const send = (update: ChainUpdate): void => audio?.update(update)
    send(plain)
    if (seekSeconds !== undefined) audio?.seek(seekSeconds)
    if (aim) send(await stages.head(aim))
    if (onHeadphones && previewTakeId && !request.tracking) send({ plant: await stages.plant(previewTakeId) })
    if (!choice) return
    const { filters, ...figures } = await stages.filters(choice)
    send({ filters })
    matching = figures
  }

  return {
    done: inTurn('sound', signal, (stop) => play(stop).finally(computer.close)).finally(onStarted),
    change(change) {
      const applied = changes.then(() => audio && apply(change))
      changes = applied.catch(() => undefined)
      return applied
    },
  }
}
