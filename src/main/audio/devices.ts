import { AUDIO_API_NAMES, type AudioApi, type DeviceInfo, type DeviceList } from '#shared/audio-device'
import { messageOf } from '#shared/refusal'
import { startAudioProcess } from './audio-process'
import { audifyAdvice, BACK_ENDS, PLATFORM_APIS } from './back-ends'
import type { ListedDevice } from './protocol'

/** What one back end answered when it was asked for its devices. */
export interface BackEndSurvey {
  readonly api: AudioApi
  /** Null when the back end is missing or failed. */
  readonly devices: readonly DeviceInfo[] | null
  readonly failure: string | null
}

async function survey(api: AudioApi): Promise<BackEndSurvey> {
  let devices: DeviceInfo[] | null = null
  try {
    await startAudioProcess('list', { api }, (found) => {
      devices = found && found.map((device) => ({ ...device, apiName: AUDIO_API_NAMES[api] }))
    }).done
    return { api, devices, failure: null }
  } catch (error) {
    return { api, devices: null, failure: messageOf(error) }
  }
}

/** Each back end is asked in its own process, so that one bad driver hides no other. */
export function surveyBackEnds(): Promise<BackEndSurvey[]> {
  return Promise.all(PLATFORM_APIS.map(survey))
}

function problemOf(surveys: readonly BackEndSurvey[]): string | null {
  const failed = surveys.filter(({ failure }) => failure !== null)
  if (failed.length > 1 && failed.every(({ failure }) => failure === failed[0].failure))
    return failed[0].failure
  if (failed.length > 0)
    return failed.map(({ api, failure }) => `${AUDIO_API_NAMES[api]}: ${failure}`).join(' ')
  const built = surveys.filter(({ devices }) => devices !== null)
  if (built.length === 0) return `The audio library audify was built without any audio API. ${audifyAdvice()}`
  if (built.some(({ devices }) => devices?.length)) return null
  const advice = built.map(({ api }) => `${AUDIO_API_NAMES[api]}: ${BACK_ENDS[api].noDevicesAdvice}`)
  return `No audio device was found. ${advice.join(' ')}`
}

/** The real devices. */
export async function listDevices(): Promise<DeviceList> {
  const surveys = await surveyBackEnds()
  return { devices: surveys.flatMap(({ devices }) => devices ?? []), problem: problemOf(surveys) }
}

/** One API's devices, or none if it is missing. */
export async function devicesOf(api: AudioApi, signal?: AbortSignal): Promise<readonly ListedDevice[]> {
  let devices: readonly ListedDevice[] = []
  await startAudioProcess('list', { api }, (found) => (devices = found ?? []), signal).done
  return devices
}
