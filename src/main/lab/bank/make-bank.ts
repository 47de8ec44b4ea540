import { availableParallelism } from 'node:os'
import { inTrackerAxes } from '#shared/bank/tracker-axes'
import type { Indices } from '#shared/evaluation/indices'
import { joined } from '#shared/joined'
import { inDesignAir, type Measurements, notesOn } from '#shared/scoring/measurements'
import type { BankReport } from '#shared/rig/bank-report'
import type { Seated } from '#shared/scoring/seated'
import type { SettingValues } from '#shared/settings'
import { sumOf } from '#shared/signal/statistics'
import {
  assembleBank,
  type BankDesign,
  type BankLayout,
  type BankPart,
  coefficientCount,
  needsFilling,
} from '#shared/bank/design-bank'
import { rangesOf } from '#shared/bank/ranges'
import { scoresJob } from '../verify/verify.job'
import { endIdleWorkers, type JobOptions, runJob } from '../workers/pool'
import { fillJob, layoutJob, setsJob } from './bank.job'

/** A further worker takes over 100 MB, so one starts only for this many filter sets, and at most this many run. */
const SETS_PER_WORKER = 48
const MOST_WORKERS = 2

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
  report?.({ fraction: 0, message: 'Aligning the measured positions' })
  const { layout, tracker, corrections } = await runJob(layoutJob, { measurements, settings }, { signal })
  const inHead = assembleBank(layout, await makeSets(layout, { signal, report }))
  const assembled = tracker ? { ...inHead, bank: inTrackerAxes(inHead.bank, tracker) } : inHead
  const { bank, band, filters, target, boostDb } = assembled
  const observations = inDesignAir(measurements, assembled.settings)
  const scoring = { design: { filters, bank, target }, band, observations, settings: assembled.settings }
  const scored = await runJob(scoresJob, scoring, { signal })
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
      positions: observations.map(({ name }, index) => ({
        name,
        pose: inHead.bank.measuredPoses[index],
        correction: corrections.at(index),
        ...indices[index],
      })),
    },
  }
}

async function makeSets(layout: BankLayout, control: JobOptions): Promise<BankPart> {
  const parts = await designParts(layout, control)
  const boostDb = Math.max(...parts.map((part) => part.boostDb))
  const designed = joined(
    Float32Array,
    parts.map((part) => part.coefficients),
  )
  if (!needsFilling(layout)) return { coefficients: designed, boostDb }
  control.report?.({ fraction: 1, message: `Filling in ${layout.grid.poses.length} filter sets` })
  await endIdleWorkers()
  // Workers share this memory. Handing up to 96 MB to and fro would copy it twice each time.
  const all = new Float32Array(
    new SharedArrayBuffer(coefficientCount(layout) * Float32Array.BYTES_PER_ELEMENT),
  )
  const coefficients = await runJob(fillJob, [layout, designed, all], { signal: control.signal })
  return { coefficients, boostDb }
}

/** Shares the filter sets out among workers. If one fails, the others are ended. */
async function designParts(
  { plan, designedGrid: { poses } }: BankLayout,
  control: JobOptions,
): Promise<BankPart[]> {
  const workers = Math.min(availableParallelism(), MOST_WORKERS, Math.ceil(poses.length / SETS_PER_WORKER))
  const size = Math.ceil(poses.length / workers)
  const fractions = new Float64Array(workers)
  const failed = new AbortController()
  const signal = AbortSignal.any([failed.signal, control.signal ?? []].flat())
  const message = `Designing ${poses.length} filter sets`
  const designPart = (worker: number): Promise<BankPart> =>
    runJob(setsJob, [plan, poses.slice(worker * size, (worker + 1) * size)], {
      signal,
      report({ fraction }) {
        fractions[worker] = fraction
        control.report?.({ fraction: sumOf(fractions) / workers, message })
      },
    })
  try {
    return await Promise.all([...fractions.keys()].map(designPart))
  } finally {
    failed.abort()
  }
}
