import { type ReadAt, readerOf, tagAt } from '../formats/bytes'
import { type CurveFile, curveIn } from '../formats/curve'
import { isFlac, readFlac, readFlacLayout } from '../formats/flac'
import { isHdf5 } from '../formats/hdf5'
import type { NamedBytes } from '../formats/named-bytes'
import { LIMITS, requireAtMost } from '../limits'
import { isMat, type MatFile, readMat } from '../formats/mat/index'
import { isResponseText, readResponseText, type ResponseText } from '../formats/response-text'
import { readTable } from '../formats/table'
import { decodeText } from '../formats/text'
import { isWav, readWav, readWavLayout, wavLayoutOf } from '../formats/wav'
import { about, Refusal } from '../refusal'
import type { Audio } from '../signal/audio'
import type { Channels } from './channels'
import { matChannels } from './mat-channels'
import { holdsResponses, tableChannels } from './table-channels'

export type ResponseSource = NamedBytes &
  Channels &
  (
    | { readonly kind: 'wav' | 'flac' | 'table' }
    | { readonly kind: 'rew-ir' | 'samples'; readonly header: ResponseText }
    | { readonly kind: 'mat'; readonly mat: MatFile }
  )

/** A SOFA file is opened only for the responses that are wanted from it. */
export type Source =
  ResponseSource | (NamedBytes & ({ readonly kind: 'sofa' } | ({ readonly kind: 'curve' } & CurveFile)))

const HEAD_BYTES = 2 ** 16
const OTHER_FORMATS: readonly [start: RegExp, what: string][] = [
  [/^FORM.{4}AIF/s, 'an AIFF file. Save it as WAV'],
  [/^(OggS|ID3|caff|riff\.|.{4}ftyp)/s, 'audio in a format that is not read. Save it as WAV or FLAC'],
  [/^(RIFF|RIFX|RF64)/, 'a RIFF file, but it is cut short or not WAVE'],
  [/^PK.{2}\W/s, 'a zip archive or a workbook. Unpack it, or save the sheet as CSV'],
  [/^\xac\xed/, "REW's own format. In REW, use File, Export, Export impulse response as text"],
  [/^CDF\W/, 'netCDF-3, but a SOFA file is netCDF-4. Convert it with nccopy -k nc4'],
  [/^(# Created by Octave|Octave-1-)/, "Octave's own format. Save it with save -v7"],
]

/** Refuses a file that is past the limits before it is loaded. */
export function requireWithinLimits(sizeBytes: number, readAt: ReadAt, maxFrames = Infinity): void {
  requireAtMost(sizeBytes, LIMITS.fileBytes, 'bytes')
  const head = readAt(0, HEAD_BYTES)
  const layout = isWav(head)
    ? readWavLayout(sizeBytes, readAt)
    : isFlac(head)
      ? readFlacLayout(sizeBytes, readAt)
      : undefined
  if (layout) {
    requireAtMost(layout.frames * layout.channelCount, LIMITS.samples, 'samples')
    requireAtMost(layout.frames, maxFrames, 'samples in each channel')
  } else if (!isMat(head) && !isHdf5(head)) {
    requireAtMost(sizeBytes, LIMITS.textBytes, 'bytes that are not WAV, FLAC, SOFA or MAT')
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
  if (isWav(bytes))
    return { ...file, kind: 'wav', ...numbered(readWav(bytes)), warnings: wavLayoutOf(bytes).warnings }
  if (isFlac(bytes)) {
    const { frames } = readFlacLayout(bytes.length, readerOf(bytes))
    const warnings = frames > 0 ? [] : ['The header gives no length, so a missing part would go unnoticed.']
    return { ...file, kind: 'flac', ...numbered(await readFlac(bytes)), warnings }
  }
  if (isMat(bytes)) {
    const mat = await readMat(bytes)
    return { ...file, kind: 'mat', mat, ...matChannels(mat.variables) }
  }
  if (isHdf5(bytes)) return { ...file, kind: 'sofa' }
  const other = OTHER_FORMATS.find(([start]) => start.test(tagAt(bytes, 0, 32)))
  if (other) throw new Refusal(`This is ${other[1]}.`)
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
