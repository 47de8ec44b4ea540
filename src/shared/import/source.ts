import { type AudioLayout, findAudioLayout, readAudio } from '../formats/audio'
import { readerOf } from '../formats/bytes'
import { type CurveFile, curveIn } from '../formats/curve'
import { isHdf5 } from '../formats/hdf5'
import type { NamedBytes } from '../formats/named-bytes'
import { isMat, type MatFile, readMat } from '../formats/mat/index'
import { isResponseText, isRewResponse, readResponseText, type ResponseText } from '../formats/response-text'
import { holdsSamples, readSampleTable } from '../formats/sample-table'
import { readTable } from '../formats/table'
import { decodeText } from '../formats/text'
import { concerning, Refusal } from '../refusal'
import type { Channels } from './channels'
import { matChannels } from './mat-channels'
import { inEarOrder, inPathOrder } from './path-names'

export interface ResponseSource extends NamedBytes, Channels {
  readonly kind: AudioLayout['kind'] | 'table' | 'rew-ir' | 'samples' | 'mat'
  /** Uncompressed sound has an `encoding`, a text of one column a `header`, and a MAT file a `mat`. */
  readonly encoding?: string
  readonly header?: ResponseText
  readonly mat?: MatFile
}

/** A SOFA file is opened only for the responses that are wanted from it. */
export type Source =
  ResponseSource | (NamedBytes & ({ readonly kind: 'sofa' } | ({ readonly kind: 'curve' } & CurveFile)))

/** Reads a file of any kind that can be imported. Its content decides the kind, never its name. */
export function readSource(file: NamedBytes): Promise<Source> {
  return concerning(file.name, () => read(file))
}

async function read(file: NamedBytes): Promise<Source> {
  const { bytes } = file
  if (bytes.length === 0) throw new Refusal('The file is empty.')
  const layout = findAudioLayout(bytes.length, readerOf(bytes))
  if (layout) {
    const { kind, sampleRateHz, warnings } = layout
    const audio = await readAudio(bytes)
    const channels = audio.channels.map((samples, index) => ({ name: `channel ${index + 1}`, samples }))
    const encoding = 'coding' in layout ? `${layout.bitsPerSample}-bit ${layout.coding}` : undefined
    return { ...file, kind, sampleRateHz, channels, encoding, warnings }
  }
  if (isMat(bytes)) {
    const mat = await readMat(bytes)
    return { ...file, kind: 'mat', mat, ...matChannels(mat.variables) }
  }
  if (isHdf5(bytes)) return { ...file, kind: 'sofa' }
  return readText(file)
}

function rewWarnings({ timingReference, windowed }: ResponseText): string[] {
  return [
    timingReference === 'none' &&
      'It was measured with no timing reference, so the timing between the paths is lost. ' +
        'Measure with a loopback or an acoustic timing reference.',
    windowed && "REW's window was applied, which may have cut each path at a different time.",
  ].filter((warning) => warning !== false)
}

function readText(file: NamedBytes): Source {
  const text = decodeText(file.bytes)
  if (isResponseText(text)) {
    const header = readResponseText(text)
    const { samples, sampleRateHz, startSeconds, warnings } = header
    const kind = isRewResponse(text) && sampleRateHz ? 'rew-ir' : 'samples'
    const channels = [{ name: 'channel 1', samples, startSeconds }]
    return { ...file, kind, header, sampleRateHz, channels, warnings: [...warnings, ...rewWarnings(header)] }
  }
  const table = readTable(text)
  if (!holdsSamples(table)) return { ...file, kind: 'curve', ...curveIn(table) }
  const { responses, ...facts } = readSampleTable(table)
  const named = inPathOrder(responses) ?? inEarOrder(responses)
  const others = responses.filter((column) => named && !named.includes(column))
  return { ...file, kind: 'table', ...facts, channels: named ?? responses, others }
}
