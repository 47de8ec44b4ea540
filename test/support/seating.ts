import { loadKemar } from '#main/kemar'
import { type SeatingResult, seatingJob } from '#main/lab/live/seating.job'
import { NOMINAL_POSE, type Pose } from '#shared/geometry'
import { historyFrames, renderRound, roundFrames } from '#shared/measurement/live/repeated-chirps'
import { excerpt } from '#shared/signal/audio'
import { convolve } from '#shared/signal/convolution'
import { interpolate } from '#shared/signal/resample'
import { added } from '#shared/signal/statistics'
import { simulatePlants } from '#shared/simulation/plant'
import type { Scene } from '#shared/simulation/scenes'
import { noise } from './signals'

/** For each offset, the simulated plants before and after the head has moved by it. */
export async function movedHeads(scene: Scene, offsets: readonly Partial<Pose>[]) {
  const poses = [{}, ...offsets].map((offset) => ({ ...NOMINAL_POSE, ...offset }))
  const [stored, ...moved] = simulatePlants(await loadKemar(), scene, poses, 48000)
  const seating = { pose: NOMINAL_POSE, places: scene.loudspeakers.map(({ place }) => place) }
  return moved.map((present) => ({ stored, present, seating }))
}
export type MovedHead = Awaited<ReturnType<typeof movedHeads>>[number]

/**
 * What the live view makes of endless chirps through `present`, recorded from `startFrame` of a round on. By default
 * they are as quiet as before any level check, and the noise is that of the simulated microphones.
 */
export function readSeating(
  { stored, present, seating }: MovedHead,
  {
    startFrame = 0,
    driftPpm = 0,
    noiseRms = 3e-5,
    levelDb = -40,
    design = null,
    calibration = { left: null, right: null },
  } = {},
) {
  const { sampleRateHz } = stored
  const round = { sampleRateHz, levelDb, loudspeakers: present.paths.length }
  const [period, frames] = [roundFrames(round), historyFrames(round)]
  const played = renderRound(round).channels
  const channels = [0, 1].map((ear) => {
    const once = added(played.map((samples, speaker) => convolve(samples, present.paths[speaker][ear])))
    const heard = added(
      [0, 1, 2, 3, 4, 5].map((n) => excerpt(once, startFrame + (1 - n) * period, frames + 100)),
    )
    const recorded = driftPpm
      ? interpolate(heard, 0, 1 / (1 + driftPpm / 1e6), frames)
      : heard.subarray(0, frames)
    return added([recorded, noise(frames, ear + 1, noiseRms)])
  })
  const input = {
    round,
    recording: { sampleRateHz, channels },
    stored,
    seating,
    design,
    calibration,
    drifts: [],
  }
  return seatingJob.run(input, () => {}) as SeatingResult | null
}
