import type { DeviceInfo } from '../audio-device'

/** One thing that was tried on this computer. */
export interface Check {
  readonly subject: string
  /** "good" means that it was tried and worked. */
  readonly severity: 'good' | 'info' | 'warning' | 'error'
  readonly result: string
  /** For this operating system. */
  readonly remedy: string | null
}

export interface Diagnosis {
  /** The versions of the application, of what it runs in, and of the operating system. */
  readonly system: string
  readonly checks: readonly Check[]
  readonly devices: readonly DeviceInfo[]
  /** False if the microphone is denied, or if every stream that was tried failed. */
  readonly passed: boolean
  /** All of the above, to be pasted into a bug report. */
  readonly text: string
}
