import type { AudioApi } from '#shared/audio-device'

interface BackEnd {
  /** RtAudio's number and name for it. */
  readonly code: number
  readonly displayName: string
  readonly platforms: readonly NodeJS.Platform[]
  readonly noDevicesAdvice: string
}

const CONNECT = 'Connect a sound card.'

export const BACK_ENDS: Readonly<Record<AudioApi, BackEnd>> = {
  coreaudio: { code: 1, displayName: 'CoreAudio', platforms: ['darwin'], noDevicesAdvice: CONNECT },
  asio: {
    code: 6,
    displayName: 'ASIO',
    platforms: ['win32'],
    noDevicesAdvice: "Install the sound card's ASIO driver.",
  },
  wasapi: { code: 7, displayName: 'WASAPI', platforms: ['win32'], noDevicesAdvice: CONNECT },
  directsound: { code: 8, displayName: 'DirectSound', platforms: ['win32'], noDevicesAdvice: CONNECT },
  jack: {
    code: 3,
    displayName: 'Jack',
    platforms: ['linux', 'darwin'],
    noDevicesAdvice: 'Start the JACK server, or restart it if it hangs.',
  },
  alsa: {
    code: 2,
    displayName: 'ALSA',
    platforms: ['linux'],
    noDevicesAdvice: 'Connect a sound card, and close any program that holds it.',
  },
  pulse: {
    code: 4,
    displayName: 'Pulse',
    platforms: ['linux'],
    noDevicesAdvice: 'Start PulseAudio or PipeWire.',
  },
}

/** RtAudio's names for the two ALSA devices that are plug-ins. On a desktop both lead to the sound server. */
const ALSA_PLUG_INS = ['Default ALSA Device', 'PulseAudio Sound Server']

export function isAlsaPlugIn(api: string, device: string): boolean {
  return api === 'alsa' && ALSA_PLUG_INS.includes(device)
}

export const PLATFORM_APIS = (Object.keys(BACK_ENDS) as AudioApi[]).filter((api) =>
  BACK_ENDS[api].platforms.includes(process.platform),
)

const LINUX_ADVICE =
  'Run "npm rebuild audify --build-from-source"; on Debian it needs cmake, g++, libasound2-dev and libjack-jackd2-dev.'

/** What to do when audify does not load, or lacks a back end. */
export function audifyAdvice(platform = process.platform): string {
  if (platform === 'linux') return LINUX_ADVICE
  const again = 'install Transaural Lab again, or run "npm rebuild audify" in its folder.'
  return platform === 'win32'
    ? `Install the Microsoft Visual C++ Redistributable from https://aka.ms/vs/17/release/vc_redist.${process.arch}.exe, which it needs. If that does not help, ${again}`
    : `Please ${again}`
}
