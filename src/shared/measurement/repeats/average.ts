import { fft, ifft } from '../../signal/fft'
import { binFrequencies, delayed, times } from '../../signal/spectrum'
import { added, averageOf } from '../../signal/statistics'
import { smoothStep } from '../../signal/windows'
import { findGap } from '../checks/gaps'
import { findTransient } from '../checks/transients'
import { circularlyFiltered } from '../responses/deconvolve'
import { octavesAt } from '../responses/octave-decay'
import type { Heard } from '../responses/sweep-response'
import type { TimedTake } from '../timing/synchronise'
import { type Repeat, spoiltOctaves } from './outlier-repeats'

/** A smaller shift changes a response by less than −56 dB, and is not made. */
const IN_STEP_SAMPLES = 0.0005
/** A repeat fades out of the average over this many octaves on either side of where it is spoilt. */
const FADE_OCTAVES = 1 / 3

export interface AveragedRepeat extends Repeat {
  readonly repeat: number
  /** By octave. The repeat is left out wherever it is spoilt. */
  readonly spoilt: readonly boolean[]
}

/** Its responses are in step with the other loudspeakers' averages. */
export interface Average extends Heard {
  readonly repeats: readonly AveragedRepeat[]
  /** The repeats that are in the average, in some octaves at least. */
  readonly used: readonly AveragedRepeat[]
}

/** Averages one loudspeaker's kept sweeps, each in the octaves in which it is sound. */
export function averageRepeats(take: TimedTake, speaker: number): Average {
  const kept = take.timing.kept[speaker]
  const { sweeps, peak } = take.loudspeakers[speaker]
  const meanLate = averageOf(kept.map(({ lateSamples }) => lateSamples))
  const inStep = kept.map(({ repeat, lateSamples }) => {
    const [sweep, early] = [sweeps[repeat], meanLate - lateSamples]
    const transient = findGap(take, speaker, sweep) ?? findTransient(take, sweep)
    return { repeat, transient, ears: sweep.ears.map((response) => shifted(response, early)) }
  })
  const spoilt = spoiltOctaves(take, inStep, peak)
  // While half of the repeats are sound throughout, the others are not needed, and may hide more than was found.
  const enoughAreSound = 2 * spoilt.filter((octaves) => !octaves.includes(true)).length >= kept.length
  const repeats = inStep.map((repeat, index) => ({
    ...repeat,
    spoilt: spoilt[index].map((flag) => (enoughAreSound ? spoilt[index].includes(true) : flag)),
  }))
  const used = repeats.filter((repeat) => repeat.spoilt.includes(false))
  const ears = meanOf(used, take.sampleRateHz).map((response) => shifted(response, -meanLate))
  return { ears, peak, repeats, used, disturbed: used.some(({ transient }) => transient !== null) }
}

function shifted(response: Float64Array, bySamples: number): Float64Array {
  if (Math.abs(bySamples) < IN_STEP_SAMPLES) return response
  return ifft(delayed(fft(response, response.length), bySamples))
}

function meanOf(repeats: readonly AveragedRepeat[], sampleRateHz: number): Float64Array[] {
  const [{ ears }] = repeats
  if (repeats.every(({ spoilt }) => !spoilt.includes(true))) {
    return ears.map((_, ear) => times(added(repeats.map((repeat) => repeat.ears[ear])), 1 / repeats.length))
  }
  const weights = repeats.map(({ spoilt }) => weightsOf(spoilt, ears[0].length, sampleRateHz))
  const total = added(weights)
  const filters = weights.map((own) => ({
    re: own.map((weight, k) => weight / total[k]),
    im: new Float64Array(total.length),
  }))
  return ears.map((_, ear) =>
    added(repeats.map((repeat, index) => circularlyFiltered(repeat.ears[ear], filters[index]))),
  )
}

/** A repeat's weight at each bin of a transform of this size: 1 where it is sound, and next to nothing where spoilt. */
export function weightsOf(spoilt: readonly boolean[], size: number, sampleRateHz: number): Float64Array {
  const bands = octavesAt(sampleRateHz).filter((_, octave) => spoilt[octave])
  return binFrequencies(size, sampleRateHz).map((hz) => {
    const octavesAway = bands.map(({ lowHz, highHz }) =>
      hz < lowHz ? Math.log2(lowHz / hz) : Math.log2(hz / highHz),
    )
    return 1e-6 + smoothStep(Math.min(...octavesAway) / FADE_OCTAVES)
  })
}
