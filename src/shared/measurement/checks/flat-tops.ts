import { peakOf } from '../../signal/audio'
import { averageOf } from '../../signal/statistics'

// Clipping that was resampled afterwards has no one amplitude, but its loudest half-waves are squarer than a sine's.

/** Resampling can make a clipped wave overshoot, though not to twice its height. */
const LOOKED_AT_SHARE = 0.5
/** Half-waves within 1 dB of the loudest would all have met the same rail. */
const LOUDEST_SHARE = 0.9
/** Shorter half-waves have no shape to speak of. */
const LOBE_SAMPLES = 5
/** Fewer half-waves than this can be square by chance, where a reflection beats with the sweep. */
const LOBES_NEEDED = 10
/** A sine's kurtosis is 1.5, and a square wave's 1. A third harmonic of 4 % that flattens it takes off 0.07. */
const KURTOSIS = { clipped: 1.43, bent: 1.47 }
/** Two channels of one recorder clip within this factor of each other. */
const SAME_RAIL = 1.05

interface Lobe {
  readonly kurtosis: number
  readonly rms: number
}

/** The tall half-waves, each from one zero crossing to the next. */
function lobesOf(samples: Float64Array, offset: number): Lobe[] {
  const tall = LOOKED_AT_SHARE * peakOf(samples)
  const crossingAfter = (n: number): number => n + (samples[n] - offset) / (samples[n] - samples[n + 1])
  const lobes: Lobe[] = []
  for (let n = 0; n < samples.length; n++) {
    if (Math.abs(samples[n] - offset) <= tall) continue
    const sign = Math.sign(samples[n] - offset)
    while (n > 0 && sign * (samples[n - 1] - offset) > 0) n--
    const from = crossingAfter(n - 1)
    let squares = 0
    let fourths = 0
    for (; n < samples.length && sign * (samples[n] - offset) > 0; n++) {
      const square = (samples[n] - offset) ** 2
      squares += square
      fourths += square * square
    }
    const length = crossingAfter(n - 1) - from
    if (length >= LOBE_SAMPLES)
      lobes.push({ kurtosis: (length * fourths) / squares ** 2, rms: Math.sqrt(squares / length) })
  }
  return lobes
}

function loudestOf(lobes: readonly Lobe[]): Lobe {
  const rms = peakOf(lobes.map((lobe) => lobe.rms))
  const loudest = lobes.filter((lobe) => lobe.rms >= LOUDEST_SHARE * rms).map(({ kurtosis }) => kurtosis)
  return { rms, kurtosis: loudest.length < LOBES_NEEDED ? Infinity : averageOf(loudest) }
}

/** Of one sweep. Tops that are flat at both ears, and at unlike heights, come from the loudspeaker and do not count. */
export function hasFlatTops(channels: readonly Float64Array[], offsets: readonly number[]): boolean {
  const ears = channels.map((samples, ear) => loudestOf(lobesOf(samples, offsets[ear])))
  const heights = ears.map(({ rms }) => rms)
  const byLoudspeaker =
    ears.every(({ kurtosis }) => kurtosis < KURTOSIS.bent) &&
    Math.max(...heights) > SAME_RAIL * Math.min(...heights)
  return !byLoudspeaker && ears.some(({ kurtosis }) => kurtosis < KURTOSIS.clipped)
}
