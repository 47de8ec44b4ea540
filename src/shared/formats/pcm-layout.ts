import { Refusal } from '../refusal'
import { grouped, LIMITS, requireAtMost, requireSampleRate } from '../limits'

// WAV, AIFF and CAF all hold interleaved frames of one size among chunks. This is what their readers share.

export interface PcmFormat {
  readonly sampleRateHz: number
  readonly channelCount: number
  /** The two kinds of PCM differ only at eight bits, where WAV's has no sign. */
  readonly coding: 'pcm' | 'signed pcm' | 'float' | 'a-law' | 'mu-law'
  readonly bitsPerSample: number
  readonly frameBytes: number
  readonly littleEndian: boolean
}

export interface PcmLayout extends PcmFormat {
  readonly kind: Lowercase<Container>
  /** Frame n starts at `dataOffset + n · frameBytes`. */
  readonly dataOffset: number
  readonly frames: number
  readonly warnings: readonly string[]
}

export interface Chunk {
  readonly id: string
  /** Its content starts here. */
  readonly offset: number
  readonly size: number
}

type Container = 'WAV' | 'AIFF' | 'CAF'

/** A damaged file could otherwise be walked eight bytes at a time. */
export const MAX_CHUNKS = 10_000
export const READ_TO_END = 'The header gives no length, so the samples were read to the end of the file.'

export function cutShort(container: Container, what: string, promised: number, held: number): Refusal {
  return new Refusal(
    `The ${container} file is cut short or damaged: its ${what} promises ${grouped(promised)} bytes, ` +
      `but only ${grouped(held)} follow. Copy or export it again.`,
  )
}

export function missingChunk(container: Container, id: string): Refusal {
  return new Refusal(`The ${container} file has no "${id}" chunk. It is cut short or damaged.`)
}

/** The first chunk of each of the `ids`, in that order. */
export function findChunks(
  container: Container,
  ids: readonly string[],
  start: number,
  chunkAt: (offset: number) => Chunk | undefined,
): Chunk[] {
  const found: Chunk[] = []
  const missing = (): string | undefined => ids.find((id) => !found.some((chunk) => chunk.id === id))
  for (let offset = start, id = missing(); id; id = missing()) {
    const chunk = chunkAt(offset)
    if (!chunk) throw missingChunk(container, id)
    requireAtMost(found.push(chunk), MAX_CHUNKS, 'or more chunks')
    offset = chunk.offset + chunk.size
  }
  return ids.flatMap((id) => found.find((chunk) => chunk.id === id) ?? [])
}

/** Checks a header's fields against each other. Without `frameBytes`, each sample fills whole bytes. */
export function pcmFormat(
  container: Container,
  fields: Omit<PcmFormat, 'frameBytes'> & { readonly frameBytes?: number },
): PcmFormat {
  const { sampleRateHz, channelCount, coding, bitsPerSample } = fields
  if (channelCount === 0) throw new Refusal(`The ${container} header is damaged: it gives 0 channels.`)
  requireAtMost(channelCount, LIMITS.channels, 'channels')
  const { frameBytes = channelCount * Math.ceil(bitsPerSample / 8) } = fields
  const width = frameBytes / channelCount
  const consistent = coding.endsWith('pcm')
    ? Number.isInteger(width) && width <= 8 && bitsPerSample > 0 && bitsPerSample <= 8 * width
    : bitsPerSample === 8 * width && (coding === 'float' ? width === 4 || width === 8 : width === 1)
  if (!consistent) {
    throw new Refusal(
      `The ${container} header is damaged or unusual: ${channelCount} channels of ${bitsPerSample}-bit ${coding} ` +
        `in frames of ${frameBytes} bytes. Expected PCM of 8 to 64 bits, or float of 32 or 64.`,
    )
  }
  return { ...fields, sampleRateHz: requireSampleRate(sampleRateHz), frameBytes }
}
