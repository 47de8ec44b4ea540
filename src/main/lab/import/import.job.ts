import type { WaitingFile } from '#shared/api/import'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { withSofa } from '#shared/formats/sofa/read'
import { inspectSource, summaryOf } from '#shared/import/inspect'
import type { ImportOptions } from '#shared/import/options'
import { assemble, offerOf } from '#shared/import/plants'
import { previewImport } from '#shared/import/preview'
import { sofaChoices } from '#shared/import/sofa-offer'
import { readSource, type Source } from '#shared/import/source'
import { defineJob } from '../workers/job'

interface Choice {
  readonly sources: readonly Source[]
  readonly options: ImportOptions
}

export const sourceJob = defineJob('import.source', readSource)

export const inspectJob = defineJob('import.inspect', inspectSource)

export const offerJob = defineJob('import.offer', (input: Parameters<typeof offerOf>) => offerOf(...input))

export const readFilesJob = defineJob('import.read', async (files: readonly NamedBytes[], report) => {
  const read: (Omit<WaitingFile, 'id'> & { source: Source })[] = []
  for (const file of files) {
    report({ fraction: read.length / files.length, message: `Reading ${file.name}` })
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
  ({ sources, options, shownIndex }: Choice & { shownIndex: number }) =>
    previewImport(sources, options, shownIndex),
)

export const assembleJob = defineJob('import.assemble', async ({ sources, options }: Choice) =>
  assemble(await offerOf(sources, options), options),
)
