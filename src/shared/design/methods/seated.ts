import { z } from 'zod'
import { offsetOf } from '../../interpolation/pose-space'
import { scalePaths } from '../../signal/paths'
import { idealToFir } from '../fir/ideal-to-fir'
import { leastLeakingIdeal } from '../least-leaking'
import { defineMethod } from '../method'
import { preparePlants, tailPowers } from '../plants/prepared-plants'
import { positionWeights } from '../plants/weighted-positions'
import { arrivalsIn, requireSeatTakes } from '../seat/arrivals'
import { cellsOf, spreadsOf } from '../seat/cells'
import { seatProblem } from '../seat/seat-problem'
import { seatSettings } from '../seat/settings'
import { MOVING_LATENCY_MS, movingSettings } from '../shared-settings'

export const seated = defineMethod({
  label: 'Seated',
  summary:
    'The best filters for a person in the seat, who moves a little in every direction. One take is enough.',
  settings: z.object({ ...seatSettings.shape, ...movingSettings }),
  usesAllPositions: true,
  usesTarget: true,
  design(input, settings) {
    const maxLatencyMs = settings.maxLatencyMs ?? MOVING_LATENCY_MS
    const prepared = preparePlants(input, { ...settings, maxLatencyMs })
    const takes = requireSeatTakes(input)
    const offsets = takes.poses.map((pose) => offsetOf(pose, takes.poses[0]))
    const problem = seatProblem(prepared, {
      listener: settings.listener,
      arrivals: arrivalsIn(takes),
      cells: cellsOf(offsets, settings, { takeWeights: positionWeights(input) }),
      spreads: spreadsOf(settings),
    })
    const tails = tailPowers(scalePaths(input.plants[0], prepared.gains[0]), prepared)
    const ideal = leastLeakingIdeal(prepared, problem, settings.temperatureToleranceC, tails)
    return idealToFir(prepared, ideal, { ...settings, maxLatencyMs })
  },
})
