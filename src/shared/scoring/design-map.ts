import { inHeadAxes, toHeadPose } from '../bank/tracker-axes'
import { measuredMovement, type Movement, sweepMovement } from '../evaluation/movement'
import { type Pose, wrapDegrees } from '../geometry'
import { observationOf } from '../evaluation/observation'
import type { ReportProgress } from '../progress'
import { ROOM_TEMPERATURE_C } from '../signal/air-temperature'
import type { HrirSet } from '../signal/hrir-set'
import type { Plant } from '../signal/paths'
import type { Role } from '../signal/roles'
import type { Band } from '../signal/spectrum'
import { electronicsBetween } from '../simulation/electronics'
import { simulatePlant, simulatePlants, simulateReference } from '../simulation/plant'
import type { Scene } from '../simulation/scenes'
import { plus } from '../simulation/vectors'
import type { LoadedDesign } from './loaded-design'
import { designFrom, type Measurements, type MethodChoice } from './measurements'
import { asTrulyPosed } from './poses/check-poses'
import { scorer, type Scoring } from './scorer'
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
const MAP_POINTS = { filters: 31, loop: 11 }

function movedBy(pose: Pose, offset: Pose, sign = 1): Pose {
  return { ...plus(pose, offset, sign), yawDeg: wrapDegrees(pose.yawDeg + sign * offset.yawDeg) }
}

export function measuredMap(scoring: Scoring): DesignMap {
  const { design, band, observations } = asTrulyPosed(scoring)
  const score = scorer(design, band)
  const scored = observations.map((observation) => ({
    pose: movedBy(observation.pose, observations[0].pose, -1),
    score: score(observation) ?? ('unstable' as const),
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
  readonly design: LoadedDesign
  readonly band: Band
  readonly nominal: Pose
  /** The take at `nominal`. A feedback loop needs its level and delay. */
  readonly measured?: Plant
  readonly roles?: readonly Role[]
}

export function simulatedMap(
  head: HrirSet,
  request: SimulatedMapRequest,
  report?: ReportProgress,
): DesignMap {
  const { band, measured, warmerC, reachM } = request
  const { bank } = request.design
  const design = { ...request.design, bank: bank && inHeadAxes(bank) }
  const nominal = bank ? toHeadPose(bank.grid, request.nominal) : request.nominal
  report?.({ fraction: 0, message: 'Following the reflections' })
  const { sampleRateHz } = design.filters
  const temperatureC = (request.scene.temperatureC ?? ROOM_TEMPERATURE_C) + warmerC
  const scene = { ...request.scene, temperatureC }
  const electronics =
    measured && electronicsBetween(simulatePlant(head, scene, nominal, sampleRateHz), measured)
  const scoreAt = simulatedScorer({ head, scene, electronics, roles: request.roles }, design, band)
  const plan = { reachM, points: design.controller ? MAP_POINTS.loop : MAP_POINTS.filters }
  return {
    ...sweepMovement((offset) => scoreAt(movedBy(nominal, offset)), plan, report),
    basis: 'simulated',
    band: simulatedBand(head, band, sampleRateHz),
    offPlots: 0,
  }
}

export interface RedesignedMapRequest extends Simulated {
  readonly choice: MethodChoice
  readonly ingredients: Omit<Measurements, 'observations' | 'reference'>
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
  const { choice, ingredients, poses, usesReference, sampleRateHz, ...simulated } = redesign
  report?.({ fraction: 0, message: 'Designing on simulated plants' })
  const { scene } = simulated
  const [nominal] = poses
  const places = scene.loudspeakers.map(({ place }) => place)
  const temperatureC = scene.temperatureC ?? null
  const observations = simulatePlants(head, scene, poses, sampleRateHz).map((plant, index) =>
    observationOf(`Position ${index + 1}`, plant, { places, temperatureC, pose: poses[index] }),
  )
  const reference = usesReference ? simulateReference(head, scene, nominal, sampleRateHz) : undefined
  const { filters, target, roles, band } = designFrom({ ...ingredients, observations, reference }, choice)
  const request = { ...simulated, design: { filters, target }, roles, band, nominal }
  return { ...simulatedMap(head, request, report), basis: 'redesigned' }
}
