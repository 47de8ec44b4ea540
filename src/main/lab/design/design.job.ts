import { tryLongerFilters } from '#shared/scoring/longer-filters'
import { checkedPlaceWarnings } from '#shared/scoring/poses/pose-notes'
import { compareSubsets } from '#shared/suggestions/loudspeaker-subsets'
import { designAndAssess, type Measurements, type MethodChoice } from '#shared/scoring/measurements'
import { suggestDesigns } from '#shared/suggestions/suggest'
import type { SettingValues } from '#shared/settings'
import { defineJob } from '../workers/job'

interface Designing {
  readonly measurements: Measurements
  readonly choice: MethodChoice
}

export const designJob = defineJob(
  'design.filters',
  ({ measurements, choice, shownIndex }: Designing & { shownIndex?: number }) =>
    designAndAssess(measurements, choice, shownIndex),
)

export const suggestJob = defineJob(
  'design.suggest',
  ({ measurements, settings }: { measurements: Measurements; settings: SettingValues }, report) =>
    suggestDesigns(measurements, settings, report),
)

export const subsetsJob = defineJob(
  'design.subsets',
  ({ measurements, choice, further }: Designing & { further: readonly (readonly number[])[] }, report) =>
    compareSubsets(measurements, choice, further, report),
)

export const longerJob = defineJob('design.longer', tryLongerFilters)

export const placesJob = defineJob('design.places', checkedPlaceWarnings)
