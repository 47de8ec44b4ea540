import type { WaitingFile } from '#shared/api/import'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { readerOf } from '#shared/formats/bytes'
import { withSofa } from '#shared/formats/sofa/read'
import { requireWithinLimits } from '#shared/formats/within-limits'
import { MissingChoice } from '#shared/import/choices'
import { MissingRate } from '#shared/import/file-offer'
import { inspectSource, summaryOf } from '#shared/import/inspect'
import type { ImportOptions } from '#shared/import/options'
import { assemble, offerOf } from '#shared/import/plants'
import { previewImport } from '#shared/import/preview'
import { sofaChoices } from '#shared/import/sofa-offer'
import { readSource, type Source } from '#shared/import/source'
import { LIMITS } from '#shared/limits'
import { concerning, Refusal } from '#shared/refusal'
import { defineJob } from '../workers/job'

export interface ImportRequest {
  readonly sources: readonly Source[]
  readonly options: ImportOptions
  /** How this host's user gives what the files lack. It is added to the refusal. */
  readonly remedies?: Readonly<Record<'rate' | 'channels', string>>
}

export const sourceJob = defineJob('import.source', readSource)

export const inspectJob = defineJob('import.inspect', inspectSource)

export const readFilesJob = defineJob('import.read', async (files: readonly NamedBytes[], report) => {
  const read: (Omit<WaitingFile, 'id'> & { source: Source })[] = []
  for (const file of files) {
    report({ fraction: read.length / files.length, message: `Reading ${file.name}` })
    concerning(file.name, () =>
      requireWithinLimits(file.bytes.length, readerOf(file.bytes), LIMITS.responseFrames),
    )
    const source = await readSource(file)
    const facts = await inspectSource(source)
    read.push({
      source,
      name: file.name,
      summary: facts.kind === 'curve' ? 'Curve' : summaryOf(facts),
      lacksRate: facts.kind !== 'curve' && facts.sampleRateHz === null,
      sofa: source.kind === 'sofa' ? await withSofa(source.bytes, sofaChoices) : null,
    })
  }
  return read
})

export const previewJob = defineJob(
  'import.preview',
  ({ sources, options, shownIndex }: ImportRequest & { shownIndex: number }) =>
    previewImport(sources, options, shownIndex),
)

export const assembleJob = defineJob(
  'import.assemble',
  async ({ sources, options, onePosition, remedies }: ImportRequest & { onePosition: boolean }) => {
    try {
      return assemble(await offerOf(sources, options, onePosition), options)
    } catch (error) {
      if (remedies && error instanceof MissingRate) throw new Refusal(`${error.message} ${remedies.rate}`)
      if (remedies && error instanceof MissingChoice)
        throw new Refusal(`${error.message} ${remedies.channels}`)
      throw error
    }
  },
)
