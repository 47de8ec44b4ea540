import { Refusal } from '../refusal'
import { type Audio, energyOf, framesOf, peakOf } from '../signal/audio'
import { dbToGain, gainToDb } from '../signal/decibels'
import { perBlock } from '../signal/statistics'
import {
  AFTERMATH_SECONDS,
  CHIRP_PERIOD_SECONDS,
  chirpOf,
  GRID_SECONDS,
  HUSH_SECONDS,
  layoutOf,
  LEAD_IN_PEAK,
  nearestOnGrid,
  type StimulusPlan,
  stimulusPlanSchema,
  sweepOf,
} from './stimulus'

/** Rounding to 16 bits, with dither and at a low level, stays under this. */
const TOLERANCE_DB = -32
/** A block sounds when it passes this share of the peak, as all but the very edge of a fade does. */
const SOUNDING = 0.05

/** Reads the plan back from a stimulus, which may have been turned down or stored with fewer bits. */
export function planFromAudio(audio: Audio): StimulusPlan {
  const plan = guessPlans(audio).find((guess) => renders(guess, audio))
  if (plan) return plan
  throw new Refusal(
    'This is not a stimulus as Transaural Lab writes it. Give the original file, not a resampled, compressed or ' +
      'trimmed copy; a sweep made elsewhere is analysed as a sweep file.',
  )
}

/** The guesses come from where the last channel sounds: chirp, sweeps, chirp. Fades blur each edge by a step or two. */
function guessPlans({ sampleRateHz, channels }: Audio): StimulusPlan[] {
  const last = channels.at(-1) ?? new Float64Array(0)
  const block = Math.round(GRID_SECONDS * sampleRateHz)
  const peak = peakOf(last)
  const peaks = perBlock(last, block, peakOf)
  const afterLeadIn = peaks.findIndex((value) => value > 2 * LEAD_IN_PEAK * peak) - 2
  const sounds = peaks.map((value, n) => Number(n >= afterLeadIn && value > SOUNDING * peak))
  const edges = [...sounds.keys()]
    .filter((n) => sounds[n] !== (sounds[n - 1] ?? 0))
    .map((n) => (n * block) / sampleRateHz)
  if (edges.length < 6) return []
  const near = (seconds: number): number[] =>
    [0, -1, 1, -2, 2].map((steps) => nearestOnGrid(seconds + steps * GRID_SECONDS))
  const common = {
    version: 1,
    sampleRateHz,
    levelDb: Math.min(0, gainToDb(peak)),
    averages: edges.length / 2 - 2,
    loudspeakers: channels.length,
  }
  const otherChirps = (channels.length - 1) * CHIRP_PERIOD_SECONDS
  const leadIn = edges[0] - otherChirps - channels.length * CHIRP_PERIOD_SECONDS - HUSH_SECONDS
  const [lastSweepEnd, closing] = edges.slice(-3)
  return (leadIn < -2 * GRID_SECONDS ? [0] : near(leadIn)).flatMap((leadInSeconds) =>
    near(edges[3] - edges[2]).flatMap((sweepSeconds) =>
      near(closing - otherChirps - lastSweepEnd - AFTERMATH_SECONDS).flatMap(
        (lengthSeconds) =>
          stimulusPlanSchema.safeParse({ ...common, leadInSeconds, sweepSeconds, lengthSeconds }).data ?? [],
      ),
    ),
  )
}

/** Whether the audio is the plan's, from the opening chirps on. */
function renders(plan: StimulusPlan, audio: Audio): boolean {
  const { openingChirps, sweeps, closingChirps, frames } = layoutOf(plan)
  if (Math.abs(frames - framesOf(audio)) > (plan.sampleRateHz * GRID_SECONDS) / 2) return false
  // |found − expected|² = |found|² − 2·found·expected + |expected|², which needs no copy of a long file.
  const probes = [
    { slots: [...openingChirps, ...closingChirps], samples: chirpOf(plan) },
    { slots: sweeps, samples: sweepOf(plan) },
  ]
  return audio.channels.every((found, channel) => {
    let [product, energy] = [0, 0]
    for (const { slots, samples } of probes) {
      for (const { startSample } of slots.filter(({ speaker }) => speaker === channel)) {
        for (let n = 0; n < samples.length; n++) product += samples[n] * found[startSample + n]
        energy += energyOf(samples)
      }
    }
    const error = energyOf(found.subarray(openingChirps[0].startSample)) - 2 * product + energy
    return error < dbToGain(TOLERANCE_DB) ** 2 * energy
  })
}
