import { tryLongerFilters } from '#shared/scoring/longer-filters'
import { checkedPlaceWarnings } from '#shared/scoring/poses/pose-notes'
import { compareSubsets } from '#shared/suggestions/loudspeaker-subsets'
import { designAndAssess } from '#shared/scoring/measurements'
import { suggestDesigns } from '#shared/suggestions/suggest'
import { defineJob, spread } from '../workers/job'

export const designJob = defineJob('design.filters', spread(designAndAssess))
export const longerJob = defineJob('design.longer', tryLongerFilters)
export const placesJob = defineJob('design.places', checkedPlaceWarnings)

export const suggestJob = defineJob(
  'design.suggest',
  ([measurements, settings]: Parameters<typeof suggestDesigns>, report) =>
    suggestDesigns(measurements, settings, report),
)

export const subsetsJob = defineJob(
  'design.subsets',
  ([measurements, choice, further]: Parameters<typeof compareSubsets>, report) =>
    compareSubsets(measurements, choice, further, report),
)
