import { commonRate, energyOf } from '../signal/audio'
import { lagBetween } from '../signal/lag'
import type { Plant } from '../signal/paths'
import { sumOf } from '../signal/statistics'

/** What a measurement does to all paths alike. Filters do not care, but a feedback loop does. */
export interface Electronics {
  readonly gain: number
  readonly delayS: number
}

/** The gain and delay that turn `simulated` into `measured` with the least squared error. */
export function electronicsBetween(simulated: Plant, measured: Plant): Electronics {
  const sampleRateHz = commonRate('Simulated and measured plant', [simulated, measured])
  const { lagSamples, height } = lagBetween(measured.paths.flat(), simulated.paths.flat())
  return { gain: height / sumOf(simulated.paths.flat().map(energyOf)), delayS: lagSamples / sampleRateHz }
}
