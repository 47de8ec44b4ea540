import type { AudioApi, DeviceInfo } from '#shared/audio-device'
import type { ChainSettings, ChainUpdate, PlayerReading } from '#shared/playback/chain'
import type { SourceRequest } from '#shared/playback/sources'
import type { Tracking } from '#shared/playback/steering'
import type { Connection } from './connection'

/** Channels count from 1. Either list may be empty. */
export interface StreamRequest {
  readonly connection: Connection
  readonly outputs: readonly number[]
  readonly inputs: readonly number[]
  /** About how long the device's blocks should last, unless the connection sets their size; 10 ms if not given. */
  readonly blockSeconds?: number
}

export type ListedDevice = Omit<DeviceInfo, 'apiName'> & {
  /** The rate to which a system's mixer converts whatever plays on this output. */
  readonly mixerRateHz?: number
  /** A sound server's own name for it. */
  readonly sinkName?: string
}

/** What the audio process can do. It does one job, reports as it goes, and exits. */
export interface Jobs {
  list: {
    request: { readonly api: AudioApi }
    /** Null when audify was built without that back end. */
    report: readonly ListedDevice[] | null
    update: never
  }
  take: {
    request: StreamRequest & { readonly stimulus: readonly Float32Array[] }
    report: {
      readonly fraction: number
      /** What came in since the last report. */
      readonly recorded: readonly Float32Array[]
      readonly blockFrames: number
      /** Since the start. */
      readonly dropouts: number
      readonly remarks: readonly string[]
    }
    update: never
  }
  play: {
    request: StreamRequest & {
      readonly source: SourceRequest
      readonly settings: ChainSettings
      readonly tracking?: Tracking
      /** The least that the buffer holds. */
      readonly bufferSeconds: number
      /** The input device's API, if that is not the output's. */
      readonly inputApi?: AudioApi
      /** The sound was broken off. It fades back in, and only on the output that had this identity. */
      readonly resumes?: { readonly identity?: string }
      /** The time between reports, where no meters need the usual rate. */
      readonly reportSeconds?: number
    }
    report: PlayerReading & { readonly identity?: string }
    update: ChainUpdate
  }
  /** Keeps an output on the sound server for other programs to play on. */
  output: {
    request: { readonly sampleRateHz: number; readonly makeDefault: boolean; readonly formerDefault?: string }
    report: {
      readonly inputDevice: string
      /** The default before it, by the server's name for it and by ours. */
      readonly formerDefault: string
      readonly formerDevice?: string
      readonly isDefault: boolean
    }
    update: never
  }
  listen: {
    /** `loop` has a channel for each output, and plays over and over. */
    request: StreamRequest & { readonly loop: readonly Float32Array[] }
    /** What came in since the last report. */
    report: readonly Float32Array[]
    update: never
  }
}

export type JobName = keyof Jobs

export type ToChild =
  | { readonly type: 'job'; readonly name: JobName; readonly request: unknown }
  | { readonly type: 'update'; readonly update: unknown }
  | { readonly type: 'stop' }

export type FromChild =
  | { readonly type: 'opening' | 'starting' }
  | { readonly type: 'report'; readonly report: unknown }
  /** Sent once the output is silent. */
  | { readonly type: 'ended'; readonly failure: string | null }
