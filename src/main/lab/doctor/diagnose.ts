import { release } from 'node:os'
import type { Check, Diagnosis } from '#shared/api/doctor'
import { AUDIO_API_NAMES, type DeviceInfo, findDevice, parseAudioApi } from '#shared/audio-device'
import type { ReportProgress } from '#shared/progress'
import { Refusal } from '#shared/refusal'
import { isSimulated, type Setup } from '#shared/rig/setup'
import manifest from '../../../../package.json'
import type { RtAudioConnection } from '../../audio/connection'
import { surveyBackEnds } from '../../audio/devices'
import { microphoneAccess } from '../../audio/microphone-access'
import type { StreamRequest } from '../../audio/protocol'
import { runSilentStream } from '../../audio/streams'
import { requireQuiet } from '../../audio/turns'
import {
  backEndCheck,
  clockCheck,
  microphoneCheck,
  mixerChecks,
  streamCheck,
  type StreamTrial,
} from './checks'

/** Long enough for a buffer that is too small to drop out, and short enough to wait for on three back ends. */
const TEST_SECONDS = 2
const USUAL_RATE_HZ = 48000
const SYSTEM_NAMES: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'macOS, Darwin',
  win32: 'Windows',
  linux: 'Linux',
}

/** A device, and the channels to open on it. Without channels, its first pair in each direction is opened. */
export interface TestedDevice extends Partial<Pick<StreamRequest, 'outputs' | 'inputs'>> {
  readonly connection: RtAudioConnection
}

/** The rig's real device with the channels that it uses, or null if it has none. */
export function deviceToTest(setup: Setup): TestedDevice | null {
  if (!setup.device || isSimulated(setup)) return null
  return {
    connection: { ...setup.device, kind: 'rtaudio', api: parseAudioApi(setup.device.api) },
    outputs: [...new Set(setup.loudspeakers.map(({ output }) => output))],
    inputs: [setup.ears.left.input, setup.ears.right.input],
  }
}

/** A back end's default devices, unless it has nothing to play on. */
function defaultDeviceOf(devices: readonly DeviceInfo[]): TestedDevice[] {
  const output =
    devices.find((each) => each.isDefaultOutput) ?? devices.find((each) => each.outputChannels > 0)
  const input = devices.find((each) => each.isDefaultInput) ?? devices.find((each) => each.inputChannels > 0)
  if (!output) return []
  const { api, name: outputDevice, sampleRatesHz } = output
  const sampleRateHz = sampleRatesHz.includes(USUAL_RATE_HZ) ? USUAL_RATE_HZ : sampleRatesHz[0]
  const inputDevice = input?.name ?? ''
  const connection = { kind: 'rtaudio', api, outputDevice, inputDevice, sampleRateHz } as const
  return [input ? { connection } : { connection, inputs: [] }]
}

function requestOf(
  { connection, outputs, inputs }: TestedDevice,
  devices: readonly DeviceInfo[],
): StreamTrial['request'] {
  const firstPair = (direction: 'output' | 'input'): number[] => {
    const device = findDevice(devices, connection.api, direction, connection[`${direction}Device`])
    return [1, 2].slice(0, device?.[`${direction}Channels`])
  }
  return {
    connection,
    outputs: outputs ?? firstPair('output'),
    inputs: inputs ?? firstPair('input'),
  }
}

function describeSystem(): string {
  const { electron, node } = process.versions
  const host = electron ? `Electron ${electron}` : `Node ${node}`
  const system = `${SYSTEM_NAMES[process.platform] ?? process.platform} ${release()}`
  return `${manifest.productName} ${manifest.version} in ${host}, on ${system}, ${process.arch}`
}

function textOf(system: string, checks: readonly Check[], devices: readonly DeviceInfo[]): string {
  const marks = { good: 'ok', info: 'note', warning: 'WARNING', error: 'FAILED' }
  const checkLines = checks.flatMap(({ subject, severity, result, remedy }) => [
    `${marks[severity].padEnd(9)}${subject}: ${result}`,
    ...(remedy ? [`${' '.repeat(9)}${remedy}`] : []),
  ])
  const deviceLines = devices.map(
    ({ apiName, name, inputChannels, outputChannels }) =>
      `  ${apiName} ${JSON.stringify(name)}: ${inputChannels} in, ${outputChannels} out`,
  )
  return [system, '', ...checkLines, ...(devices.length > 0 ? ['', 'Devices', ...deviceLines] : [])].join(
    '\n',
  )
}

/** Finds out what works on this computer. It runs a silent stream on `chosen`, or else on each back end's default. */
export async function diagnose(
  chosen: TestedDevice | null,
  { signal, report }: { readonly signal: AbortSignal; readonly report: ReportProgress },
): Promise<Diagnosis> {
  requireQuiet()
  report({ fraction: 0, message: 'Looking for devices' })
  const surveys = await surveyBackEnds()
  const devices = surveys.flatMap((survey) => survey.devices ?? [])
  const tested = chosen ? [chosen] : surveys.flatMap((each) => defaultDeviceOf(each.devices ?? []))
  const access = await microphoneAccess()

  const trials: StreamTrial[] = []
  for (const [index, device] of tested.entries()) {
    const request = { ...requestOf(device, devices), ...(access === 'denied' && { inputs: [] }) }
    const message = `Running a silent stream through ${AUDIO_API_NAMES[device.connection.api]}`
    const onProgress = (fraction: number): void =>
      report({ fraction: (index + fraction) / tested.length, message })
    const outcome = await runSilentStream(request, TEST_SECONDS, signal, onProgress).catch(
      (error: unknown) => {
        if (error instanceof Refusal) return error
        throw error
      },
    )
    trials.push({ request, outcome })
  }

  const checks = [
    ...surveys.map((survey) => backEndCheck(survey, devices.length > 0)),
    microphoneCheck(access, trials),
    ...trials.map(streamCheck),
    ...trials.flatMap(mixerChecks),
    ...(chosen ? clockCheck(chosen.connection) : []),
  ]
  const system = describeSystem()
  const ran = trials.filter(({ outcome }) => !(outcome instanceof Refusal))
  const passed = access !== 'denied' && (trials.length === 0 || ran.length > 0)
  return { system, checks, devices, passed, text: textOf(system, checks, devices) }
}
