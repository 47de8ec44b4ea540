import type { PcmLayout } from './pcm-layout'

/** A file whose samples come through a decoder. */
export interface CodedLayout extends Pick<PcmLayout, 'sampleRateHz' | 'channelCount' | 'warnings'> {
  readonly kind: 'flac' | 'mp3'
  /** This is 0 where the header does not say. */
  readonly frames: number
  /** False where only decoding the whole file gives its length. */
  readonly isLengthExact: boolean
  /** Decodes from the start, in blocks of any length with one array for each channel. */
  blocks(): AsyncGenerator<Float32Array[]>
  /** Decodes from the file's own block that holds `frame`, or from its last one, which starts at `startFrame`. */
  seek(frame: number): { readonly startFrame: number; readonly blocks: AsyncGenerator<Float32Array[]> }
}
