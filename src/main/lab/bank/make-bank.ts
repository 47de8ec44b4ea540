import { availableParallelism } from 'node:os'
import type { Indices } from '#shared/evaluation/indices'
import {
  designInputOf,
  inDesignAir,
  type Measurements,
  notesOn,
  withListener,
} from '#shared/scoring/measurements'
import type { BankReport } from '#shared/rig/bank-report'
import type { Seated } from '#shared/scoring/seated'
import type { SettingValues } from '#shared/settings'
import { sumOf } from '#shared/signal/statistics'
import { assembleBank, type BankDesign, type BankLayout, type BankPart } from '#shared/bank/design-bank'
import { rangesOf } from '#shared/bank/ranges'
import { scoresJob } from '../verify/verify.job'
import { type JobOptions, runJob } from '../workers/pool'
import { layoutJob, setsJob } from './bank.job'

/** A further worker takes about 100 MB, so one starts only for this many filter sets, and at most this many run. */
const SETS_PER_WORKER = 128
const MOST_WORKERS = 6

export interface MadeBank {
  readonly design: BankDesign
  /** At each measured position, predicted on design data. */
  readonly indices: readonly Indices[]
  readonly seated: Seated | null
  readonly levelFaults: readonly string[]
  readonly report: BankReport
}

/** Designs a bank from measurements, whether they came from files or from a rig. */
export async function makeBank(
  measurements: Measurements,
  settings: SettingValues,
  { signal, report }: JobOptions = {},
): Promise<MadeBank> {
  const request = { ...designInputOf(measurements), settings: withListener(measurements, settings) }
  report?.({ fraction: 0, message: 'Aligning the measured positions' })
  const layout = await runJob(layoutJob, request, { signal })
  const assembled = assembleBank(layout, await designParts(layout, { signal, report }))
  const { bank, band, filters, boostDb } = assembled
  const observations = inDesignAir(measurements, assembled.settings)
  const scored = await runJob(
    scoresJob,
    { design: { filters, bank, target: assembled.target }, band, observations, settings: assembled.settings },
    { signal },
  )
  const indices = scored.indices.filter((figures) => figures !== null)
  const notes = notesOn(assembled, measurements, scored)
  return {
    design: { ...assembled, notes },
    indices,
    seated: scored.seated,
    levelFaults: scored.levelFaults,
    report: {
      filterSets: bank.grid.poses.length,
      megabytes: bank.coefficients.byteLength / 1e6,
      ranges: rangesOf(bank.grid),
      boostDb,
      notes,
      positions: observations.map(({ name, pose }, index) => ({ name, pose, ...indices[index] })),
    },
  }
}

/** Shares the filter sets out among workers. If one fails, the others are ended. */
async function designParts({ plan, grid: { poses } }: BankLayout, control: JobOptions): Promise<BankPart[]> {
  const workers = Math.min(availableParallelism(), MOST_WORKERS, Math.ceil(poses.length / SETS_PER_WORKER))
  const size = Math.ceil(poses.length / workers)
  const fractions = new Float64Array(workers)
  const failed = new AbortController()
  const signal = AbortSignal.any([failed.signal, control.signal ?? []].flat())
  const designPart = (worker: number): Promise<BankPart> =>
    runJob(
      setsJob,
      { plan, poses: poses.slice(worker * size, (worker + 1) * size) },
      {
        signal,
        report({ fraction }) {
          fractions[worker] = fraction
          control.report?.({
            fraction: sumOf(fractions) / workers,
            message: `Designing ${poses.length} filter sets`,
          })
        },
      },
    )
  try {
    return await Promise.all([...fractions.keys()].map(designPart))
  } finally {
    failed.abort()
  }
}
