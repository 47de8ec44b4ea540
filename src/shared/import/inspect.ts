import { counted } from '../counted'
import type { CurveFile } from '../formats/curve'
import type { MatVariable } from '../formats/mat/variable'
import { layoutOf } from '../formats/sofa/layout'
import { type Sofa, withSofa } from '../formats/sofa/read'
import { concerning } from '../refusal'
import { peakOf } from '../signal/audio'
import { pathMatrix } from '../signal/paths'
import { leftReceiver } from './sides'
import type { ResponseSource, Source } from './source'

export interface ResponseFacts {
  readonly kind: Exclude<Source['kind'], 'curve'>
  /** Null where the file gives none. */
  readonly sampleRateHz: number | null
  readonly channels: number
  readonly frames: number
  readonly peak: number
  readonly warnings: readonly string[]
  readonly encoding?: string
  readonly startSeconds?: number
  readonly timingReference?: string
  readonly minimumPhase?: boolean
  readonly version?: string
  readonly variables?: readonly (Omit<MatVariable, 'values'> & { readonly values?: number[] })[]
  readonly convention?: string
  readonly measurements?: number
  readonly emitters?: number
  readonly loudspeakers?: number
  readonly headPositions?: number
}

export type CurveFacts = CurveFile & { readonly kind: 'curve' }

/** A MAT variable is listed with its values if it has no more than this. */
const VALUES_SHOWN = 64

/** What a file holds. All of its samples are read, so a damaged one is refused here as in an import. */
export async function inspectSource(source: Source): Promise<ResponseFacts | CurveFacts> {
  if (source.kind === 'curve') {
    const { kind, origin, points, columns, warnings } = source
    return { kind, origin, points, columns, warnings }
  }
  if (source.kind === 'sofa') return concerning(source.name, () => withSofa(source.bytes, sofaFacts))
  const { kind, sampleRateHz = null, channels } = source
  const peak = Math.max(0, ...channels.map(({ samples }) => peakOf(samples)))
  return {
    kind,
    sampleRateHz,
    channels: channels.length,
    frames: Math.max(0, ...channels.map(({ samples }) => samples.length)),
    peak,
    ...detailsOf(source),
    warnings: [...source.warnings, ...(Number.isFinite(peak) ? [] : ['Some samples are not finite.'])],
  }
}

function detailsOf({ kind, encoding, header, mat }: ResponseSource): Partial<ResponseFacts> {
  if (header && kind === 'rew-ir') {
    const { startSeconds, timingReference, minimumPhase } = header
    return { startSeconds, timingReference, minimumPhase }
  }
  const variables = mat?.variables.map(({ values, ...variable }) =>
    values && values.length <= VALUES_SHOWN ? { ...variable, values: [...values] } : variable,
  )
  return { encoding, version: mat?.version, variables }
}

function sofaFacts(sofa: Sofa): ResponseFacts {
  const { sampleRateHz, receivers, frames, convention, measurements, emitters } = sofa
  let peak = 0
  for (let measurement = 0; measurement < measurements; measurement++) {
    const responses = pathMatrix(receivers, emitters, (...path) => sofa.response(measurement, ...path)).flat()
    peak = Math.max(peak, peakOf(responses.map(({ samples }) => peakOf(samples))))
  }
  const { speakers, positions } = layoutOf(sofa)
  return {
    kind: 'sofa',
    sampleRateHz,
    channels: receivers,
    frames,
    peak,
    convention,
    measurements,
    emitters,
    loudspeakers: speakers.length,
    headPositions: positions.length,
    warnings: leftReceiver(sofa).warnings,
  }
}

/** The other kinds are known by their letters. */
const KIND_LABELS: Partial<Record<ResponseFacts['kind'], string>> = {
  'rew-ir': 'REW response',
  samples: 'Samples as text',
  table: 'Table of samples',
}

/** As in "WAV, 4 channels of 512 samples, 48000 Hz". */
export function summaryOf({ kind, channels, frames, sampleRateHz }: ResponseFacts): string {
  const held = counted(channels, kind === 'sofa' ? 'receiver' : 'channel')
  return `${KIND_LABELS[kind] ?? kind.toUpperCase()}, ${held} of ${frames} samples, ${sampleRateHz ? `${sampleRateHz} Hz` : 'no rate'}`
}
