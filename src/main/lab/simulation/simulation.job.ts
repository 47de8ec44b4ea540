import type { MovementReport } from '#shared/api/simulation'
import { designFilters, type DesignRequest } from '#shared/design/methods'
import type { PlacedPlant } from '#shared/maps/assessment'
import { type Compensator, scoreCompensator } from '#shared/control/compensator'
import { measuredMovement, sweepMovement } from '#shared/evaluation/movement'
import { type Simulation, simulatedBand, simulatedScorer } from '#shared/maps/simulated-scores'
import { type Pose, wrapDegrees } from '#shared/geometry'
import type { ReportProgress } from '#shared/progress'
import type { Plant } from '#shared/signal/paths'
import type { Band } from '#shared/signal/spectrum'
import { chainBetween } from '#shared/simulation/chain'
import { simulatePlant, simulatePlants, simulateReference } from '#shared/simulation/plant'
import { previewPlacement } from '#shared/maps/placement-preview'
import type { Scene } from '#shared/simulation/scenes'
import { plus } from '#shared/simulation/vectors'
import { loadKemar } from '../../kemar'
import { defineJob } from '../workers/job'

/** Along each side. A loop is closed and tested on a whole transform at every point, so it gets fewer. */
const MAP_POINTS = { filters: 31, feedback: 11 }

function movedBy(pose: Pose, offset: Pose, sign = 1): Pose {
  return { ...plus(pose, offset, sign), yawDeg: wrapDegrees(pose.yawDeg + sign * offset.yawDeg) }
}

export const previewJob = defineJob('simulation.preview', async (scene: Scene) =>
  previewPlacement(await loadKemar(), scene),
)

/** The design that is mapped, and the pose round which. */
export interface Subject {
  readonly compensator: Compensator
  readonly band: Band
  readonly sampleRateHz: number
  readonly nominal: Pose
}

export const measuredMapJob = defineJob(
  'maps.measured',
  (input: Subject & { positions: readonly PlacedPlant[] }, report) => {
    const { compensator, band, nominal, positions } = input
    const scored = positions.map(({ pose, plant }, index) => {
      report({ fraction: index / positions.length, message: 'Scoring the positions' })
      const score = scoreCompensator(compensator, plant, band) ?? ('unstable' as const)
      return { pose: movedBy(pose, nominal, -1), score }
    })
    return { ...measuredMovement(scored), band }
  },
)

function mapOf(
  simulation: Simulation,
  subject: Subject,
  reachM: number,
  report: ReportProgress,
): MovementReport {
  report({ fraction: 0, message: 'Following the reflections' })
  const scoreAt = simulatedScorer(simulation, subject.compensator, subject.band)
  return {
    ...sweepMovement(
      (offset) => scoreAt(movedBy(subject.nominal, offset)),
      { reachM, points: MAP_POINTS[subject.compensator.kind] },
      report,
    ),
    band: simulatedBand(simulation.head, subject.band, subject.sampleRateHz),
  }
}

export const simulatedMapJob = defineJob(
  'maps.simulated',
  async (input: Subject & { scene: Scene; measured: Plant; reachM: number }, report) => {
    const { scene, nominal, measured } = input
    const head = await loadKemar()
    const chain =
      input.compensator.kind === 'feedback'
        ? chainBetween(simulatePlant(head, scene, nominal, measured.sampleRateHz), measured)
        : undefined
    return mapOf({ head, scene, chain }, input, input.reachM, report)
  },
)

interface Redesign {
  readonly request: Omit<DesignRequest, 'plants' | 'reference'>
  /** The first is the nominal one. */
  readonly poses: readonly Pose[]
  readonly usesReference: boolean
  readonly scene: Scene
  readonly sampleRateHz: number
  readonly reachM: number
}

export const redesignedMapJob = defineJob(
  'maps.redesigned',
  async ({ request, poses, usesReference, scene, sampleRateHz, reachM }: Redesign, report) => {
    report({ fraction: 0, message: 'Designing on simulated plants' })
    const head = await loadKemar()
    const [nominal] = poses
    const { filters, band } = designFilters({
      ...request,
      plants: simulatePlants(head, scene, poses, sampleRateHz),
      reference: usesReference ? simulateReference(head, scene, nominal, sampleRateHz) : undefined,
    })
    const subject = { compensator: { kind: 'filters', filters }, band, sampleRateHz, nominal } as const
    return mapOf({ head, scene }, subject, reachM, report)
  },
)
