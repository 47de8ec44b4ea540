import { dbToGain } from '../../signal/decibels'
import type { Spectrum } from '../../signal/fft'
import { type Band, binFrequencies, type Bins, times } from '../../signal/spectrum'
import { sumOf } from '../../signal/statistics'
import { smoothStep } from '../../signal/windows'

// The slopes lie outside the band. The lower one is an octave wide, because a steeper one would ring audibly.
const LOW_SLOPE = { from: 0.47, to: 0.95 }
const HIGH_SLOPE = { from: 1.02, to: 1.2 }

/** All the frequencies at which a design for `band` does anything. */
export function withSlopes({ lowHz, highHz }: Band): Band {
  return { lowHz: LOW_SLOPE.from * lowHz, highHz: HIGH_SLOPE.to * highHz }
}

/** The share is 1 inside the band, and falls smoothly to 0 outside it. */
export function bandShare(band: Band, size: number, sampleRateHz: number): Float64Array {
  return binFrequencies(size, sampleRateHz).map(
    (hz) =>
      smoothStep((hz / band.lowHz - LOW_SLOPE.from) / (LOW_SLOPE.to - LOW_SLOPE.from)) *
      smoothStep((HIGH_SLOPE.to - hz / band.highHz) / (HIGH_SLOPE.to - HIGH_SLOPE.from)),
  )
}

/** How many bins lie below the end of the upper slope, above which nothing is cancelled. */
export function binsUpToSilence(share: Float64Array): number {
  return share.findLastIndex((inside) => inside > 0) + 1
}

/** Where the boost limit holds the lower slope down, plain stereo stays up to here, and then fades more steeply. */
const LAST_STAND = 0.75

/** How much of plain stereo plays beside cancelling filters that have the band's share and this further gain. */
export function stereoShare(
  { band, share, frequenciesHz }: { band: Band; share: Float64Array; frequenciesHz: Float64Array },
  cutDb: Float64Array,
): Float64Array {
  return share.map((inside, k) => {
    const stays = smoothStep((LOW_SLOPE.to - frequenciesHz[k] / band.lowHz) / (LOW_SLOPE.to - LAST_STAND))
    return stays > 0 ? 1 - inside + stays * inside * (1 - dbToGain(cutDb[k])) : 1 - inside
  })
}

export interface CrossoverPhases {
  /** For all cancelling filters. It falls with frequency wherever it is large, so it delays and does not ring ahead. */
  readonly common: Float64Array
  /** For plain stereo on each side, where the sides differ on the lower slope. It is 0 in the deep bass. */
  readonly ofStereo: readonly Float64Array[]
}

/**
 * Phase curves that bring cancelling filters into step with plain stereo on both slopes, so that the two add up without a
 * notch. For each side, `overlaps` is the first one's response at the ear times the conjugate of the second one's.
 */
export function crossoverPhases(
  overlaps: readonly Spectrum[],
  { bins, share }: { bins: Bins; share: Float64Array },
): CrossoverPhases {
  const [low, high] = [
    [0, bins.first],
    [bins.last, share.length - 1],
  ].map(([from, to]) => {
    const weights = share.subarray(from, to + 1).map((inside) => inside * (1 - inside))
    const total = sumOf(weights)
    const sides = overlaps.map(({ re, im }) => [re, im].map((part) => sumOf(part.subarray(from, to + 1))))
    const angles = sides.map(([re, im]) => Math.atan2(im, re))
    return {
      angles,
      angle: Math.atan2(sumOf(angles.map(Math.sin)), sumOf(angles.map(Math.cos))),
      bin: total > 0 ? from + sumOf(weights.map((weight, n) => weight * n)) / total : to,
    }
  })
  const lead = mostlyPositive(-low.angle)
  const lag = mostlyPositive(high.angle)
  // Each term is the phase of an all-pass whose turn is centred on its slope.
  const turn = (ratio: number): number => (4 / Math.PI) * Math.atan(ratio)
  const reached = share.map((_, k) => (k < bins.first ? smoothStep(2 * (k / low.bin) - 1) : 0))
  return {
    common: share.map((_, k) => lead * turn(low.bin / k) - lag * turn((k / high.bin) ** 4)),
    ofStereo: low.angles.map((angle) => times(reached, Math.asin(Math.sin(angle - low.angle)))),
  }
}

/** The same angle between −90° and 270°. */
function mostlyPositive(angle: number): number {
  return angle < -Math.PI / 2 ? angle + 2 * Math.PI : angle
}
