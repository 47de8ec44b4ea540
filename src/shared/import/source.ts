import { type AudioLayout, findAudioLayout, readAudio, requireLoadable } from '../formats/audio'
import { type ReadAt, readerOf } from '../formats/bytes'
import { type CurveFile, curveIn } from '../formats/curve'
import { refuseForeign } from '../formats/foreign'
import { isHdf5 } from '../formats/hdf5'
import type { NamedBytes } from '../formats/named-bytes'
import { LIMITS, requireAtMost } from '../limits'
import { isMat, type MatFile, readMat } from '../formats/mat/index'
import { isResponseText, readResponseText, type ResponseText } from '../formats/response-text'
import { readTable } from '../formats/table'
import { decodeText } from '../formats/text'
import { about, Refusal } from '../refusal'
import type { Audio } from '../signal/audio'
import type { Channels } from './channels'
import { matChannels } from './mat-channels'
import { holdsResponses, tableChannels } from './table-channels'

export type ResponseSource = NamedBytes &
  Channels &
  (
    | { readonly kind: AudioLayout['kind'] | 'table' }
    | { readonly kind: 'rew-ir' | 'samples'; readonly header: ResponseText }
    | { readonly kind: 'mat'; readonly mat: MatFile }
  )

/** A SOFA file is opened only for the responses that are wanted from it. */
export type Source =
  ResponseSource | (NamedBytes & ({ readonly kind: 'sofa' } | ({ readonly kind: 'curve' } & CurveFile)))

const HEAD_BYTES = 2 ** 16

/** Refuses a file that is past the limits before it is loaded. */
export function requireWithinLimits(sizeBytes: number, readAt: ReadAt, maxFrames = Infinity): void {
  requireAtMost(sizeBytes, LIMITS.fileBytes, 'bytes')
  const layout = findAudioLayout(sizeBytes, readAt)
  const head = readAt(0, HEAD_BYTES)
  if (layout) {
    requireLoadable(layout, maxFrames)
  } else if (!isMat(head) && !isHdf5(head)) {
    refuseForeign(readAt)
    requireAtMost(sizeBytes, LIMITS.textBytes, 'bytes that are not sound, SOFA or MAT')
  }
}

/** Reads a file of any kind that can be imported. Its content decides the kind, never its name. */
export async function readSource(file: NamedBytes): Promise<Source> {
  try {
    return await read(file)
  } catch (error) {
    throw about(file.name, error)
  }
}

async function read(file: NamedBytes): Promise<Source> {
  const { bytes } = file
  if (bytes.length === 0) throw new Refusal('The file is empty.')
  const layout = findAudioLayout(bytes.length, readerOf(bytes))
  if (layout)
    return { ...file, kind: layout.kind, ...numbered(await readAudio(bytes)), warnings: layout.warnings }
  if (isMat(bytes)) {
    const mat = await readMat(bytes)
    return { ...file, kind: 'mat', mat, ...matChannels(mat.variables) }
  }
  if (isHdf5(bytes)) return { ...file, kind: 'sofa' }
  return readText(file)
}

function numbered({ sampleRateHz, channels }: Audio): Channels {
  return {
    sampleRateHz,
    channels: channels.map((samples, index) => ({ name: `channel ${index + 1}`, samples })),
    inOrder: true,
    warnings: [],
  }
}

function readText(file: NamedBytes): Source {
  const text = decodeText(file.bytes)
  if (isResponseText(text)) {
    const header = readResponseText(text)
    const { samples, sampleRateHz, startSeconds, warnings } = header
    const kind = sampleRateHz === undefined ? 'samples' : 'rew-ir'
    return {
      ...file,
      kind,
      header,
      sampleRateHz,
      channels: [{ name: 'channel 1', samples, startSeconds }],
      inOrder: true,
      warnings,
    }
  }
  const table = readTable(text)
  return holdsResponses(table)
    ? { ...file, kind: 'table', ...tableChannels(table) }
    : { ...file, kind: 'curve', ...curveIn(table) }
}
