import { systemPreferences } from 'electron'
import type { MicrophoneAccess } from '../audio/microphone-access'

/** macOS gives a stream of zeros to a program that has not asked. Windows has one switch, and Linux has none. */
export async function askForMicrophone(): Promise<MicrophoneAccess> {
  if (process.platform !== 'darwin' && process.platform !== 'win32') return 'unknown'
  const status = systemPreferences.getMediaAccessStatus('microphone')
  if (status === 'not-determined' && process.platform === 'darwin') {
    return (await systemPreferences.askForMediaAccess('microphone')) ? 'granted' : 'denied'
  }
  if (status === 'denied' || status === 'restricted') return 'denied'
  return status === 'granted' ? 'granted' : 'unknown'
}
