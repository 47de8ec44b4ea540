import { designFilters, type DesignRequest } from '#shared/design/methods'
import { suggestDesigns } from '#shared/maps/suggest'
import { assess, type PlacedPlant } from '#shared/maps/assessment'
import type { Compensator } from '#shared/control/compensator'
import type { Band } from '#shared/signal/spectrum'
import { defineJob } from '../workers/job'

interface Scoring {
  readonly positions: readonly PlacedPlant[]
  readonly shownIndex: number
}

export const designJob = defineJob('design', (request: DesignRequest) => designFilters(request))

export const suggestJob = defineJob('design.suggest', suggestDesigns)

export const previewJob = defineJob(
  'design.preview',
  ({ request, positions, shownIndex }: Scoring & { request: DesignRequest }) => {
    const design = designFilters(request)
    return {
      design,
      ...assess({ kind: 'filters', filters: design.filters }, positions, design.band, shownIndex),
    }
  },
)

export const assessJob = defineJob(
  'design.assess',
  ({ compensator, band, positions, shownIndex }: Scoring & { compensator: Compensator; band: Band }) =>
    assess(compensator, positions, band, shownIndex),
)
