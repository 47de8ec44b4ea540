import type { Point } from '../geometry'
import { Refusal } from '../refusal'
import type { Plant } from '../signal/paths'
import type { FirstAxis } from './channels'
import { MissingChoice } from './choices'
import type { Offer } from './offer'
import type { ImportOptions } from './options'
import { assemble, type Imported, type ImportedPosition, offerOf } from './plants'
import type { Source } from './source'

export interface ImportPreview {
  /** Why the files give no plant yet. */
  readonly problem: string | null
  readonly positions: readonly Pick<ImportedPosition, 'name' | 'pose' | 'warnings'>[]
  /** The shown position's channels, and those of them, counted from 1, that are the paths. */
  readonly channelLabels: readonly string[]
  readonly channels: readonly number[] | null
  readonly emitters: readonly number[] | null
  readonly places: readonly Point[] | null
  readonly firstAxis: FirstAxis | null
  readonly plant: Plant | null
  readonly cutSamples: number
  readonly warnings: readonly string[]
}

/** As much of an import as succeeds, so that the user can mend the rest by choosing. */
export async function previewImport(
  sources: readonly Source[],
  options: ImportOptions,
  shownIndex: number,
): Promise<ImportPreview> {
  let offer: Offer | undefined
  let imported: Imported | undefined
  let problem: string | null = null
  try {
    offer = await offerOf(sources, options)
    imported = assemble(offer, options)
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    const remedy =
      error instanceof MissingChoice ? ' Choose the paths, or a system with as many loudspeakers.' : ''
    problem = error.message + remedy
  }
  const positions = offer?.positions ?? []
  const shown = Math.min(shownIndex, positions.length - 1)
  const warningsAt = (index: number): readonly string[] => imported?.positions[index].warnings ?? []
  return {
    problem,
    positions: positions.map(({ name, pose }, index) => ({ name, pose, warnings: warningsAt(index) })),
    channelLabels: positions[shown]?.tracks.map(({ label }) => label) ?? [],
    channels: imported?.channels ?? null,
    emitters: offer?.emitters ?? null,
    places: offer?.places ?? null,
    firstAxis: offer?.firstAxis ?? null,
    plant: imported?.positions[shown].plant ?? null,
    cutSamples: imported?.cutSamples ?? 0,
    warnings: imported?.warnings ?? [],
  }
}
