import { type Compensator, sampleRateOf } from '../control/compensator'
import { designFilters, type DesignRequest } from '../design/methods'
import { measuredMovement, type Movement, sweepMovement } from '../evaluation/movement'
import { type Pose, wrapDegrees } from '../geometry'
import type { ReportProgress } from '../progress'
import { ROOM_TEMPERATURE_C } from '../signal/air-temperature'
import type { HrirSet } from '../signal/hrir-set'
import type { Plant } from '../signal/paths'
import type { Band } from '../signal/spectrum'
import { electronicsBetween } from '../simulation/electronics'
import { simulatePlant, simulatePlants, simulateReference } from '../simulation/plant'
import type { Scene } from '../simulation/scenes'
import { plus } from '../simulation/vectors'
import { type PlacedPlant, scorePositions } from './assessment'
import { simulatedBand, simulatedScorer } from './simulated-scores'

/** `redesigned` maps the design's method and settings. Its own filters play no part there. */
export const MAP_BASES = {
  measured: 'on the positions’ plants',
  simulated: 'on the simulator',
  redesigned: 'for the same settings, redesigned on the simulator',
} as const

/** How a design holds up as the head moves. */
export interface DesignMap extends Movement {
  readonly basis: keyof typeof MAP_BASES
  /** Over which the figures were taken. */
  readonly band: Band
  /** How many measured positions lie on none of the plots. */
  readonly offPlots: number
}

/** Along each side. A loop is closed and tested on a whole transform at every point, so it gets fewer. */
const MAP_POINTS = { filters: 31, feedback: 11 }

function movedBy(pose: Pose, offset: Pose, sign = 1): Pose {
  return { ...plus(pose, offset, sign), yawDeg: wrapDegrees(pose.yawDeg + sign * offset.yawDeg) }
}

export interface ScoringRequest {
  readonly compensator: Compensator
  readonly band: Band
  /** The first is the nominal one. */
  readonly positions: readonly PlacedPlant[]
}

export function measuredMap(
  { compensator, band, positions }: ScoringRequest,
  report?: ReportProgress,
): DesignMap {
  const scored = scorePositions(compensator, positions, band, report).map((indices, index) => ({
    pose: movedBy(positions[index].pose, positions[0].pose, -1),
    score: indices ?? ('unstable' as const),
  }))
  return { ...measuredMovement(scored), basis: 'measured', band }
}

interface Simulated {
  readonly scene: Scene
  /** How much warmer than the scene the air is that the design is made for, and in which it is mapped. */
  readonly warmerC: number
  readonly reachM: number
}

export interface SimulatedMapRequest extends Simulated {
  readonly compensator: Compensator
  readonly band: Band
  readonly nominal: Pose
  /** The take at `nominal`. A feedback loop needs its level and delay. */
  readonly measured?: Plant
}

export function simulatedMap(
  head: HrirSet,
  request: SimulatedMapRequest,
  report?: ReportProgress,
): DesignMap {
  const { compensator, band, nominal, measured, warmerC, reachM } = request
  report?.({ fraction: 0, message: 'Following the reflections' })
  const sampleRateHz = sampleRateOf(compensator)
  const scene = {
    ...request.scene,
    temperatureC: (request.scene.temperatureC ?? ROOM_TEMPERATURE_C) + warmerC,
  }
  const electronics =
    measured && electronicsBetween(simulatePlant(head, scene, nominal, sampleRateHz), measured)
  const scoreAt = simulatedScorer({ head, scene, electronics }, compensator, band)
  const plan = { reachM, points: MAP_POINTS[compensator.kind] }
  return {
    ...sweepMovement((offset) => scoreAt(movedBy(nominal, offset)), plan, report),
    basis: 'simulated',
    band: simulatedBand(head, band, sampleRateHz),
    offPlots: 0,
  }
}

export interface RedesignedMapRequest extends Simulated {
  readonly request: Omit<DesignRequest, 'plants' | 'reference'>
  /** The first is the nominal one. */
  readonly poses: readonly Pose[]
  readonly usesReference: boolean
  readonly sampleRateHz: number
}

export function redesignedMap(
  head: HrirSet,
  redesign: RedesignedMapRequest,
  report?: ReportProgress,
): DesignMap {
  const { request, poses, usesReference, sampleRateHz, ...simulated } = redesign
  report?.({ fraction: 0, message: 'Designing on simulated plants' })
  const [nominal] = poses
  const { filters, band } = designFilters({
    ...request,
    plants: simulatePlants(head, simulated.scene, poses, sampleRateHz),
    reference: usesReference ? simulateReference(head, simulated.scene, nominal, sampleRateHz) : undefined,
  })
  const compensator = { kind: 'filters', filters } as const
  return { ...simulatedMap(head, { ...simulated, compensator, band, nominal }, report), basis: 'redesigned' }
}
