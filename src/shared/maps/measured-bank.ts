import { inDesignAir } from '../design/method'
import type { Indices } from '../evaluation/indices'
import type { ReportProgress } from '../progress'
import type { SettingValues } from '../settings'
import { indicesAt, type TrackedPosition } from '../tracking/bank-scores'
import { type BankDesign, type BankRequest, designBank } from '../tracking/design-bank'
import { type Measurements, notesOn } from './measurements'

export interface AssessedBank {
  readonly design: BankDesign
  /** At each measured position, predicted on design data. */
  readonly indices: readonly Indices[]
}

export function bankRequestOf(
  { positions, loudspeakers, target }: Measurements,
  settings: SettingValues,
): BankRequest {
  return {
    plants: positions.map(({ plant }) => plant),
    poses: positions.map(({ pose: { xM, yM, zM, yawDeg } }) => ({ xM, yM, zM, yawDeg })),
    positionNames: positions.map(({ name }) => name),
    loudspeakers,
    target,
    settings,
  }
}

/** The positions of a request, in the air that its bank is made for. */
export function designPositions({
  plants,
  poses,
  positionNames,
  settings = {},
}: BankRequest): TrackedPosition[] {
  return plants.map((plant, index) => ({
    name: positionNames?.[index] ?? `Plant ${index + 1}`,
    pose: poses[index],
    plant: inDesignAir(plant, settings),
  }))
}

export function designAndAssessBank(
  measurements: Measurements,
  settings: SettingValues,
  report?: ReportProgress,
): AssessedBank {
  const request = bankRequestOf(measurements, settings)
  const design = designBank(request, report)
  const indices = indicesAt(design.bank, designPositions(request), design.band)
  return { design: { ...design, notes: notesOn(design, measurements, indices[0].effectiveDb) }, indices }
}
