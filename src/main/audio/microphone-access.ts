import { type Finding, finding } from '#shared/measurement/findings'
import { Refusal } from '#shared/refusal'
import { type Audio, peakOf } from '#shared/signal/audio'

/** Only the desktop application can ask the operating system. Elsewhere a refusal shows as a stream of zeros. */
export type MicrophoneAccess = 'granted' | 'denied' | 'unknown'

let askSystem = async (): Promise<MicrophoneAccess> => 'unknown'

/** Lets a host say how the permission is found out, and asked for if the user has not yet decided. */
export function askForMicrophoneWith(ask: typeof askSystem): void {
  askSystem = ask
}

export function microphoneAccess(): Promise<MicrophoneAccess> {
  return askSystem()
}

export function microphoneAdvice(platform = process.platform): string {
  switch (platform) {
    case 'darwin':
      return 'Give the microphone permission to Transaural Lab, or to the terminal that started it, in System Settings › Privacy & Security › Microphone, and start it again.'
    case 'win32':
      return 'Give desktop apps the microphone permission in Settings › Privacy & security › Microphone.'
    default:
      return 'Unmute the input in the sound settings or in alsamixer, and give a sandboxed application the microphone permission.'
  }
}

export async function requireMicrophone(): Promise<void> {
  if ((await microphoneAccess()) === 'denied') {
    throw new Refusal(`Transaural Lab is not allowed to use the microphone. ${microphoneAdvice()}`)
  }
}

export const EXACT_ZEROS =
  'The inputs gave exact zeros, as they do when they are muted or the microphone is denied.'

/**
 * An error if the recording of a sound holds nothing but exact zeros. Every real microphone has some noise, so the
 * input is then switched off, and a louder sound could only do harm.
 */
export function mutedInputFinding({ channels }: Audio): Finding | null {
  if (channels.length === 0 || channels.some((samples) => peakOf(samples) !== 0)) return null
  const message = `${EXACT_ZEROS} ${microphoneAdvice()} Check the input numbers too.`
  return finding('error', 'no-signal', message)
}
