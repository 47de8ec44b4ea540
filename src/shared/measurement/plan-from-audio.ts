import { Refusal } from '../refusal'
import { type Audio, energyOf, framesOf, peakOf } from '../signal/audio'
import { dbToGain, gainToDb } from '../signal/decibels'
import { perBlock, sumOf } from '../signal/statistics'
import {
  AFTERMATH_SECONDS,
  GRID_SECONDS,
  layoutOf,
  markerOf,
  type StimulusPlan,
  stimulusPlanSchema,
  sweepOf,
} from './stimulus'

/** Rounding to 16 bits, with dither and at a low level, stays under this. */
const TOLERANCE_DB = -35

/** Reads the plan back from a stimulus, which may have been turned down or stored with fewer bits. */
export function planFromAudio(audio: Audio): StimulusPlan {
  const plan =
    audio.channels.length === 2 ? guessPlans(audio).find((guess) => renders(guess, audio)) : undefined
  if (plan) return plan
  throw new Refusal(
    'This is not a stimulus as Transaural Lab writes it. Give the original file, not a resampled, compressed or ' +
      'trimmed copy; a sweep made elsewhere is analysed as a sweep file.',
  )
}

/** From where the right channel sounds: marker, sweeps, marker. Fades blur the edges by a step of the grid or so. */
function guessPlans({ sampleRateHz, channels }: Audio): StimulusPlan[] {
  const block = Math.round(GRID_SECONDS * sampleRateHz)
  const peak = peakOf(channels[1])
  const loud = perBlock(channels[1], block, peakOf).map((value) => Number(value > 0.05 * peak))
  const edges = [...loud.keys()]
    .filter((n) => loud[n] !== (loud[n - 1] ?? 0))
    .map((n) => (n * block) / sampleRateHz)
  if (edges.length < 6) return []
  const steps = (seconds: number): number[] =>
    [0, -1, 1, -2, 2].map((offset) => (Math.round(seconds / GRID_SECONDS) + offset) / (1 / GRID_SECONDS))
  const common = {
    version: 1,
    sampleRateHz,
    levelDb: Math.min(0, gainToDb(peak)),
    averages: edges.length / 2 - 2,
  }
  const shortest = stimulusPlanSchema.safeParse({ ...common, sweepSeconds: 1, lengthSeconds: 1 }).data
  if (!shortest) return []
  const { markers } = layoutOf(shortest)
  const markerSeconds = (markers[1].startSample - markers[0].startSample) / sampleRateHz
  const [lastSweepEnd, closing] = edges.slice(-3)
  return steps(edges[3] - edges[2]).flatMap((sweepSeconds) =>
    steps(closing - markerSeconds - lastSweepEnd - AFTERMATH_SECONDS).flatMap(
      (lengthSeconds) => stimulusPlanSchema.safeParse({ ...common, sweepSeconds, lengthSeconds }).data ?? [],
    ),
  )
}

function renders(plan: StimulusPlan, audio: Audio): boolean {
  const { markers, sweeps, frames } = layoutOf(plan)
  if (Math.abs(frames - framesOf(audio)) > plan.sampleRateHz / 200) return false
  // |found − expected|² = |found|² − 2·found·expected + |expected|², which needs no copy of a long file.
  const probes = [
    { slots: markers, samples: markerOf(plan) },
    { slots: sweeps, samples: sweepOf(plan) },
  ]
  const errors = audio.channels.map((found, side) => {
    let [product, energy] = [0, 0]
    for (const { slots, samples } of probes) {
      for (const { startSample } of slots.filter(({ speaker }) => speaker === side)) {
        for (let n = 0; n < samples.length; n++) product += samples[n] * found[startSample + n]
        energy += energyOf(samples)
      }
    }
    return (energyOf(found) - 2 * product + energy) / energy
  })
  return sumOf(errors) < dbToGain(TOLERANCE_DB) ** 2
}
