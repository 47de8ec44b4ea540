import { convolveAudio } from '../convolver/convolver'
import type { ReportProgress } from '../progress'
import { Refusal } from '../refusal'
import type { Plan } from '../rig/study'
import { type Audio, energyOf, excerpt, peakOf } from '../signal/audio'
import { convolvePaths } from '../signal/convolution'
import { dbToGain } from '../signal/decibels'
import { fft, nextPowerOfTwo } from '../signal/fft'
import { pairFilters } from '../signal/pair'
import { type FilterSet, lengthOf, type Plant } from '../signal/paths'
import { resampleAudio, resamplePaths } from '../signal/resample'
import { powerAt } from '../signal/spectrum'
import { hrirAt } from '../simulation/hrir'
import type { HrirSet } from '../signal/hrir-set'
import { noiseBursts, warningChime } from './stimuli'
import { combinationsOf, type Trial } from './trials'

/** What a plan's ids stand for, in the order of its lists. */
export interface Materials {
  readonly plan: Plan
  readonly sampleRateHz: number
  /** At that rate already. */
  readonly head: HrirSet
  readonly systems: readonly { readonly filters: FilterSet; readonly plant: Plant }[]
  /** Null for a generated stimulus. */
  readonly recordings: readonly (Audio | null)[]
}

/** All that it takes to render any trial quickly, at the device's rate. */
export interface TrialSounds {
  readonly stimuli: readonly Audio[]
  /** For each direction, from the left input to the two ears. */
  readonly directions: readonly FilterSet[]
  readonly systems: readonly FilterSet[]
  /** By system, then by stimulus. */
  readonly gains: readonly (readonly number[])[]
}

/** The loudspeakers' signals. They last as long on every system, so that their length gives none away. */
export async function renderTrial(
  sounds: TrialSounds,
  { system, stimulus, direction }: Trial,
): Promise<Audio> {
  const filters = sounds.systems[system]
  const { sampleRateHz, channels } = await convolveAudio(
    sounds.stimuli[stimulus],
    convolvePaths(filters, sounds.directions[direction]),
  )
  const padding = Math.max(...sounds.systems.map(lengthOf)) - lengthOf(filters)
  const gain = sounds.gains[system][stimulus]
  return {
    sampleRateHz,
    channels: channels.map((samples) =>
      excerpt(samples, 0, samples.length + padding).map((value) => gain * value),
    ),
  }
}

/**
 * Matches every system and stimulus in A-weighted level at the ears, as its plant predicts it and averaged over the
 * directions, whose own differences are cues and stay. The highest peak of any trial is the plan's level.
 */
export async function prepareSounds(materials: Materials, report: ReportProgress): Promise<TrialSounds> {
  const { plan } = materials
  const sounds = unmatchedSounds(materials)
  const plants = materials.systems.map(({ plant }) => resamplePaths(plant, materials.sampleRateHz))
  const totals = plan.systems.map(() => plan.stimuli.map(() => ({ energy: 0, peak: 0 })))
  const trials = combinationsOf(plan)
  for (const [index, trial] of trials.entries()) {
    const speakers = await renderTrial(sounds, trial)
    const total = totals[trial.system][trial.stimulus]
    total.energy += aWeightedEnergy(await convolveAudio(speakers, plants[trial.system]))
    total.peak = Math.max(total.peak, ...speakers.channels.map(peakOf))
    report({ fraction: (index + 1) / trials.length, message: 'Matching the levels' })
  }
  const seconds = sounds.stimuli.map(activeSeconds)
  const matched = totals.map((row) =>
    row.map(({ energy }, stimulus) => Math.sqrt(seconds[stimulus] / energy)),
  )
  const peak = Math.max(
    ...totals.flatMap((row, system) => row.map((total, stimulus) => total.peak * matched[system][stimulus])),
  )
  if (!Number.isFinite(peak))
    throw new Refusal('A stimulus is silent at the ears, so the levels cannot be matched.')
  return {
    ...sounds,
    gains: matched.map((row) => row.map((gain) => (gain * dbToGain(plan.settings.levelDb)) / peak)),
  }
}

function unmatchedSounds({ plan, sampleRateHz, head, systems, recordings }: Materials): TrialSounds {
  return {
    stimuli: plan.stimuli.map(({ kind }, index) => {
      const recording = recordings[index]
      if (recording) return resampleAudio(recording, sampleRateHz)
      return {
        sampleRateHz,
        channels: [(kind === 'noise' ? noiseBursts : warningChime)(plan.settings, sampleRateHz)],
      }
    }),
    directions: plan.azimuthsDeg.map((azimuthDeg) => {
      const { left, right } = hrirAt(head, azimuthDeg, 0)
      const none = new Float64Array(left.length)
      return pairFilters(sampleRateHz, { LL: left, LR: right, RL: none, RR: none })
    }),
    systems: systems.map(({ filters }) => resamplePaths(filters, sampleRateHz)),
    gains: systems.map(() => plan.stimuli.map(() => 1)),
  }
}

/** Of both channels, up to a constant factor. The poles are those of IEC 61672-1. */
function aWeightedEnergy({ sampleRateHz, channels }: Audio): number {
  const size = nextPowerOfTwo(channels[0].length)
  const [left, right] = channels.map((samples) => fft(samples, size))
  let energy = 0
  for (let k = 1; k < size / 2; k++) {
    const f2 = ((k * sampleRateHz) / size) ** 2
    const lowCut = (f2 / (f2 + 20.6 ** 2)) ** 2 * (f2 / (f2 + 107.7 ** 2)) * (f2 / (f2 + 737.9 ** 2))
    energy += (lowCut * (powerAt(left, k) + powerAt(right, k))) / (1 + f2 / 12194 ** 2) ** 2
  }
  return energy / size
}

const ACTIVITY_FRAME_SECONDS = 0.02
/** 20 dB below the loudest frame. */
const ACTIVITY_THRESHOLD = 0.01

/** How long the stimulus sounds, so that its pauses do not make the rest of it louder. */
function activeSeconds({ sampleRateHz, channels: [samples] }: Audio): number {
  const frame = Math.round(ACTIVITY_FRAME_SECONDS * sampleRateHz)
  const energies = Array.from({ length: Math.ceil(samples.length / frame) }, (_, index) =>
    energyOf(samples.subarray(index * frame, (index + 1) * frame)),
  )
  const floor = ACTIVITY_THRESHOLD * peakOf(energies)
  return ACTIVITY_FRAME_SECONDS * energies.filter((energy) => energy >= floor).length
}
