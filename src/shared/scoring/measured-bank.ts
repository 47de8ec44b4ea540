import { inDesignAir } from '../design/method'
import type { SettingValues } from '../settings'
import type { BankRequest } from '../bank/bank-plan'
import type { TrackedPosition } from '../bank/bank-scores'
import type { Measurements } from './measurements'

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
