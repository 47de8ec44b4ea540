import type { FeedbackDesign } from '#shared/control/design'
import { type FeedbackReport, reportSchema } from '#shared/control/report'
import type { Weights } from '#shared/control/weights'
import { FEEDBACK_METHOD } from '#shared/rig/design-kinds'
import { type Measurements, requireMeasurements } from '#shared/scoring/measurements'
import type { Ingredients } from '#shared/rig/recipe'
import type { DesignRecord } from '#shared/rig/records'
import type { SettingValues } from '#shared/settings'
import { readJson, toJson } from '../../store/json'
import type { RigStore } from '../../store/rig-store'
import { loadMeasurements } from '../design/recipes'
import { addDesign } from '../designs'
import { type JobOptions, runJob } from '../workers/pool'
import { feedbackJob } from './feedback.job'

const REPORT_FILE = 'feedback.json'

export interface FeedbackChoice {
  readonly settings: SettingValues
  /** Searched for unless given. */
  readonly weights?: Weights
}

export function designLoop(
  measurements: Measurements,
  choice: FeedbackChoice,
  options: JobOptions,
): Promise<FeedbackDesign> {
  requireMeasurements(measurements)
  return runJob(
    feedbackJob,
    { ...choice, plants: measurements.observations.map(({ plant }) => plant) },
    options,
  )
}

/** Designs a loop from a rig's takes, and keeps it there. Every source counts alike. */
export async function createFeedbackDesign(
  store: RigStore,
  ingredients: Ingredients,
  choice: FeedbackChoice,
  options: JobOptions,
): Promise<{ record: DesignRecord; design: FeedbackDesign }> {
  const design = await designLoop(await loadMeasurements(store, ingredients), choice, options)
  const { settings, controller, filters, latencySamples, report } = design
  const record = await addDesign(store, {
    name: 'Feedback',
    method: FEEDBACK_METHOD,
    settings,
    resolved: { ...settings, ...report.band, gateMs: report.model.gateMs },
    sources: ingredients.sources.map(({ takeId }) => ({ takeId, weight: 1 })),
    loudspeakerIds: ingredients.loudspeakerIds,
    band: report.band,
    latencySamples,
    filters,
    controller,
    attachments: { [REPORT_FILE]: toJson(report) },
  })
  return { record, design }
}

export function loadReport(store: RigStore, designId: string): Promise<FeedbackReport> {
  return readJson(store.pathOf('designs', designId, REPORT_FILE), reportSchema)
}
