import type { Check } from '#shared/api/doctor'
import { AUDIO_API_NAMES, BUFFER_FRAMES } from '#shared/audio-device'
import { counted } from '#shared/counted'
import { Refusal } from '#shared/refusal'
import { gainToDb } from '#shared/signal/decibels'
import { audifyAdvice, BACK_ENDS } from '../../audio/back-ends'
import type { RtAudioConnection } from '../../audio/connection'
import type { BackEndSurvey } from '../../audio/devices'
import { EXACT_ZEROS, type MicrophoneAccess, microphoneAdvice } from '../../audio/microphone-access'
import type { StreamRequest } from '../../audio/protocol'
import type { SilentStream } from '../../audio/streams'

export interface StreamTrial {
  readonly request: StreamRequest & { readonly connection: RtAudioConnection }
  readonly outcome: SilentStream | Refusal
}

function check(subject: string, severity: Check['severity'], result: string, remedy?: string): Check {
  return { subject, severity, result, remedy: remedy ?? null }
}

/** One back end with devices is enough, so the lack of another is only worth a note. */
export function backEndCheck({ api, devices, failure }: BackEndSurvey, anyDevice: boolean): Check {
  const subject = AUDIO_API_NAMES[api]
  if (failure) return check(subject, 'error', failure)
  if (devices?.length) return check(subject, 'good', `${counted(devices.length, 'device')}.`)
  const severity = anyDevice ? 'info' : 'warning'
  return devices
    ? check(subject, severity, 'No devices.', BACK_ENDS[api].noDevicesAdvice)
    : check(subject, severity, 'Not part of this build.', audifyAdvice())
}

export function microphoneCheck(access: MicrophoneAccess, trials: readonly StreamTrial[]): Check {
  const subject = 'Microphone'
  if (access === 'denied') return check(subject, 'error', 'The permission is denied.', microphoneAdvice())
  const peaks = trials.flatMap(({ outcome }) => (outcome instanceof Refusal ? [] : outcome.inputPeaks))
  const granted = access === 'granted' ? 'The permission is granted. ' : ''
  if (peaks.length === 0) return check(subject, 'info', `${granted}No input could be tried.`)
  const peak = Math.max(...peaks)
  if (peak === 0) return check(subject, 'warning', granted + EXACT_ZEROS, microphoneAdvice())
  return check(subject, 'good', `${granted}Sound comes in, with peaks of ${gainToDb(peak).toFixed(0)} dBFS.`)
}

export function streamCheck({ request: { connection, inputs }, outcome }: StreamTrial): Check {
  const { api, outputDevice, inputDevice, sampleRateHz } = connection
  const subject = `Silent stream, ${AUDIO_API_NAMES[api]}`
  const route = `to "${outputDevice}"${inputs.length > 0 ? ` and from "${inputDevice}"` : ''}`
  if (outcome instanceof Refusal)
    return check(subject, 'error', `It failed ${route} at ${sampleRateHz} Hz.`, outcome.message)
  const { seconds, blockFrames, dropouts } = outcome
  const result = `It had ${counted(dropouts, 'dropout')} in ${seconds} s ${route}, at ${sampleRateHz} Hz in blocks of ${blockFrames}.`
  if (dropouts === 0) return check(subject, 'good', result)
  const larger =
    api === 'jack'
      ? "Raise the JACK server's period"
      : `Set the buffer to ${Math.min(BUFFER_FRAMES.max, 2 * blockFrames)} frames, in the Rig step or with --buffer`
  return check(subject, 'warning', result, `${larger}, close other programs, and turn power saving off.`)
}

/** A mute, balance or gain in the system's mixer would spoil takes and playback alike. */
export function mixerChecks({ outcome }: StreamTrial): Check[] {
  const remarks = outcome instanceof Refusal ? [] : (outcome.remarks ?? [])
  return remarks.map((remark) => check('Sound settings', 'warning', remark))
}

/** JACK runs all its devices from one clock, and a sound server's names do not tell which belong together. */
export function clockCheck({ api, outputDevice, inputDevice }: RtAudioConnection): Check[] {
  if (outputDevice === inputDevice || api === 'jack' || api === 'pulse') return []
  const result =
    'The two devices may have two clocks. Each take measures their drift and removes it, and a live input is resampled.'
  const aggregate = api === 'coreaudio' ? ', or an Aggregate Device from Audio MIDI Setup,' : ''
  const remedy = `Use one interface${aggregate} for the shortest delay of a live input.`
  return [check('Clocks', 'info', result, remedy)]
}
