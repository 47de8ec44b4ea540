import type { AudioApi } from '#shared/audio-device'
import { findCable, OWN_OUTPUT_NAME } from '#shared/playback/own-output'
import { Refusal } from '#shared/refusal'
import { startAudioProcess } from '../../audio/audio-process'
import { isAlsaPlugIn } from '../../audio/back-ends'
import type { Connection, RtAudioConnection } from '../../audio/connection'
import { devicesOf } from '../../audio/devices'
import type { Jobs } from '../../audio/protocol'

/** Where the player finds what other programs play, and what the user must do for them to play there. */
export interface ProgramsInput {
  readonly kind: 'programs'
  readonly inputApi: AudioApi
  readonly inputDevice: string
  readonly advice: string
  /** The device to play on instead of one that only stands for the default, and so would lead back to us. */
  readonly instead?: Pick<RtAudioConnection, 'api' | 'outputDevice'>
}

export interface ComputerOutput {
  /** Makes the output, or makes it again if it has gone. It stays while the player waits for its own device. */
  open(connection: Connection, signal: AbortSignal): Promise<ProgramsInput>
  /** Puts everything back. */
  close(): Promise<void>
}

function requireSoundCard(connection: Connection): RtAudioConnection {
  if (connection.kind === 'rtaudio') return connection
  throw new Refusal(
    "Other programs' sound needs a real output. Choose headphones, or a sound card in the Rig step.",
  )
}

const chooseIt = (name: string): string => `Choose "${name}" as the output in the sound settings.`

function virtualCable(inputApi: 'wasapi' | 'coreaudio'): ComputerOutput {
  return {
    async open(connection, signal) {
      const { outputDevice } = requireSoundCard(connection)
      const { playsOn, inputDevice } = findCable(inputApi, await devicesOf(inputApi, signal), outputDevice)
      return { kind: 'programs', inputApi, inputDevice, advice: chooseIt(playsOn) }
    },
    async close() {},
  }
}

function soundServerSink(makeDefault: boolean): ComputerOutput {
  const closing = new AbortController()
  let keeper: { readonly opened: Promise<unknown>; readonly done: Promise<unknown> } | undefined
  let latest: Jobs['output']['report'] | undefined

  function keep(sampleRateHz: number): NonNullable<typeof keeper> {
    // An output that is made again is the default if the last one was, whoever chose that.
    const request = {
      sampleRateHz,
      makeDefault: latest?.isDefault ?? makeDefault,
      formerDefault: latest?.formerDefault,
    }
    let onOpen = (): void => undefined
    const reported = new Promise<void>((resolve) => (onOpen = resolve))
    const onReport = (report: Jobs['output']['report']): void => {
      latest = report
      onOpen()
    }
    const { done } = startAudioProcess('output', request, onReport, closing.signal)
    return { opened: Promise.race([reported, done]), done: done.catch(() => (keeper = undefined)) }
  }

  return {
    async open(connection, signal) {
      const { api, outputDevice, sampleRateHz } = requireSoundCard(connection)
      signal.throwIfAborted()
      await (keeper ??= keep(sampleRateHz)).opened
      const advice = latest?.isDefault
        ? `"${OWN_OUTPUT_NAME}" is the computer's output until this stops.`
        : chooseIt(OWN_OUTPUT_NAME)
      const former = isAlsaPlugIn(api, outputDevice) && latest?.formerDevice
      const instead = former ? ({ api: 'pulse', outputDevice: former } as const) : undefined
      return { kind: 'programs', inputApi: 'pulse', inputDevice: latest?.inputDevice ?? '', advice, instead }
    },
    async close() {
      closing.abort()
      await keeper?.done
      // A keeper that was killed has left its output behind, and looking for devices removes that.
      if (latest && !keeper) await devicesOf('pulse').catch(() => undefined)
    },
  }
}

/** Only a sound server lets us make the output the default. */
export function computerOutput(makeDefault: boolean): ComputerOutput {
  if (process.platform === 'win32') return virtualCable('wasapi')
  return process.platform === 'darwin' ? virtualCable('coreaudio') : soundServerSink(makeDefault)
}
