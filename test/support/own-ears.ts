import type { RigStore } from '#main/store/rig-store'
import { loadKemar } from '#main/kemar'
import { loadDesign } from '#main/lab/designs'
import { simulatedReading } from '#shared/ears/simulated-listener'
import { observationOf } from '#shared/evaluation/observation'
import { filtersAt } from '#shared/scoring/loaded-design'
import { scorer } from '#shared/scoring/scorer'
import { dbToGain, powerToDb } from '#shared/signal/decibels'
import { seededRandom, whiteNoise } from '#shared/signal/random'
import { sumOf } from '#shared/signal/statistics'
import { simulatePlants } from '#shared/simulation/plant'
import { calibratedPose } from '#shared/tracker/calibration'

/**
 * What the simulated listener truly gets from a design: on the simulator's own plants, at poses that are spread as the
 * seated figure assumes, with the filters for the pose that the simulated tracker reports there, jitter and all.
 */
export async function trueSeparation(store: RigStore, designId: string, count: number) {
  const record = store.get('designs', designId)
  const design = await loadDesign(store, designId)
  const random = seededRandom(7)
  const poses = Array.from({ length: count }, () => {
    const [x, y, z, turn] = whiteNoise(4, 1, random)
    const [xM, yM, zM] = [x, y, z].map((part) => 0.015 * part)
    return { xM, yM, zM, yawDeg: 4 * turn }
  })
  const scene = { environment: store.rig.setup.environment, loudspeakers: record.loudspeakers }
  const figures = simulatePlants(await loadKemar(), scene, poses, record.sampleRateHz).map((plant, n) => {
    const seen = record.tracker
      ? calibratedPose(record.tracker.calibration, simulatedReading(poses[n], random))
      : poses[n]
    const score = (filters) => scorer({ filters }, record.band)(observationOf('The truth', plant)).effectiveDb
    return { trackedDb: score(filtersAt(design, seen)), heldDb: score(design.filters) }
  })
  const meanDb = (key: string) => -powerToDb(sumOf(figures.map((each) => dbToGain(-2 * each[key]))) / count)
  return { trackedDb: meanDb('trackedDb'), heldDb: meanDb('heldDb') }
}
