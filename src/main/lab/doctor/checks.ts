import type { Check } from '#shared/api/doctor'
import { AUDIO_API_NAMES, BUFFER_FRAMES } from '#shared/audio-device'
import { counted } from '#shared/counted'
import { Refusal } from '#shared/refusal'
import { gainToDb } from '#shared/signal/decibels'
import { audifyAdvice, BACK_ENDS } from '../../audio/back-ends'
import type { RtAudioConnection } from '../../audio/connection'
import type { BackEndSurvey } from '../../audio/devices'
import { type MicrophoneAccess, microphoneAdvice } from '../../audio/microphone-access'
import type { StreamRequest } from '../../audio/protocol'
import type { SilentStream } from '../../audio/streams'

export interface StreamTrial {
  readonly request: StreamRequest & { readonly connection: RtAudioConnection }
  readonly outcome: SilentStream | Refusal
}

/** One back end with devices is enough, so the lack of another is only worth a note. */
export function backEndCheck({ api, devices, failure }: BackEndSurvey, anyDevice: boolean): Check {
  const subject = AUDIO_API_NAMES[api]
  if (failure) return { subject, severity: 'error', result: failure, remedy: null }
  if (devices?.length)
    return { subject, severity: 'good', result: `${counted(devices.length, 'device')}.`, remedy: null }
  const severity = anyDevice ? 'info' : 'warning'
  return devices
    ? { subject, severity, result: 'No devices.', remedy: BACK_ENDS[api].noDevicesAdvice }
    : { subject, severity, result: 'Not part of this build.', remedy: audifyAdvice() }
}

export function microphoneCheck(access: MicrophoneAccess, trials: readonly StreamTrial[]): Check {
  const subject = 'Microphone'
  const remedy = microphoneAdvice()
  if (access === 'denied') return { subject, severity: 'error', result: 'The permission is denied.', remedy }
  const peaks = trials.flatMap(({ outcome }) => (outcome instanceof Refusal ? [] : outcome.inputPeaks))
  const granted = access === 'granted' ? 'The permission is granted. ' : ''
  if (peaks.length === 0)
    return { subject, severity: 'info', result: `${granted}No input could be tried.`, remedy: null }
  const peak = Math.max(...peaks)
  if (peak === 0) {
    const result = `${granted}The inputs gave exact zeros, as they do when they are muted or the microphone is denied.`
    return { subject, severity: 'warning', result, remedy }
  }
  const result = `${granted}Sound comes in, with peaks of ${gainToDb(peak).toFixed(0)} dBFS.`
  return { subject, severity: 'good', result, remedy: null }
}

export function streamCheck({ request: { connection, inputs }, outcome }: StreamTrial): Check {
  const { api, outputDevice, inputDevice, sampleRateHz } = connection
  const subject = `Silent stream, ${AUDIO_API_NAMES[api]}`
  const route = `to "${outputDevice}"${inputs.length > 0 ? ` and from "${inputDevice}"` : ''}`
  if (outcome instanceof Refusal) {
    return {
      subject,
      severity: 'error',
      result: `It failed ${route} at ${sampleRateHz} Hz.`,
      remedy: outcome.message,
    }
  }
  const { seconds, blockFrames, dropouts } = outcome
  const result = `It had ${counted(dropouts, 'dropout')} in ${seconds} s ${route}, at ${sampleRateHz} Hz in blocks of ${blockFrames}.`
  if (dropouts === 0) return { subject, severity: 'good', result, remedy: null }
  const larger =
    api === 'jack'
      ? "Raise the JACK server's period"
      : `Set the buffer to ${Math.min(BUFFER_FRAMES.max, 2 * blockFrames)} frames, in the Rig step or with --buffer`
  return {
    subject,
    severity: 'warning',
    result,
    remedy: `${larger}, close other programs, and turn power saving off.`,
  }
}

/** A mute, balance or gain in the system's mixer would spoil takes and playback alike. */
export function mixerChecks({ outcome }: StreamTrial): Check[] {
  const remarks = outcome instanceof Refusal ? [] : (outcome.remarks ?? [])
  return remarks.map((result) => ({ subject: 'Sound settings', severity: 'warning', result, remedy: null }))
}

/** JACK runs all its devices from one clock, and a sound server's names do not tell which belong together. */
export function clockCheck({ api, outputDevice, inputDevice }: RtAudioConnection): Check[] {
  if (outputDevice === inputDevice || api === 'jack' || api === 'pulse') return []
  const one =
    api === 'coreaudio'
      ? 'Use one interface, or an Aggregate Device from Audio MIDI Setup,'
      : 'Use one interface'
  return [
    {
      subject: 'Clocks',
      severity: 'info',
      result:
        'The two devices may have two clocks. Each take measures their drift and removes it, and a live input is resampled.',
      remedy: `${one} for the shortest delay of a live input.`,
    },
  ]
}
