import { fftSizeOf, type Spectrum } from '../../signal/fft'
import type { Band } from '../../signal/spectrum'
import { smoothStep } from '../../signal/windows'
import type { Bins } from '../../signal/bin-algebra'

// The slopes lie outside the band. The lower one is an octave wide, because a steeper one would ring audibly.
const LOW_SLOPE = { from: 0.47, to: 0.95 }
const HIGH_SLOPE = { from: 1.02, to: 1.2 }

/** All the frequencies at which a design for `band` does anything. */
export function withSlopes({ lowHz, highHz }: Band): Band {
  return { lowHz: LOW_SLOPE.from * lowHz, highHz: HIGH_SLOPE.to * highHz }
}

/** The share is 1 inside the band, and falls smoothly to 0 outside it. */
export function bandShare(band: Band, size: number, sampleRateHz: number): Float64Array {
  const share = new Float64Array(size / 2 + 1)
  for (let k = 0; k < share.length; k++) {
    const hz = (k * sampleRateHz) / size
    share[k] =
      smoothStep((hz / band.lowHz - LOW_SLOPE.from) / (LOW_SLOPE.to - LOW_SLOPE.from)) *
      smoothStep((HIGH_SLOPE.to - hz / band.highHz) / (HIGH_SLOPE.to - HIGH_SLOPE.from))
  }
  return share
}

/** How many bins lie below the end of the upper slope, above which nothing is cancelled. */
export function binsUpToSilence(share: Float64Array): number {
  return share.findLastIndex((inside) => inside > 0) + 1
}

/**
 * A phase curve that brings cancelling filters into step with plain stereo on both slopes, so that the two add up
 * without a notch. `offset` is the filters' response relative to stereo. The curve falls with frequency wherever
 * it is large, so it delays and does not ring ahead.
 */
export function crossoverPhase(
  offset: Spectrum,
  { bins, share }: { readonly bins: Bins; readonly share: Float64Array },
): Float64Array {
  const half = fftSizeOf(offset) / 2
  const [low, high] = [
    [0, bins.first],
    [bins.last, half],
  ].map(([from, to]) => {
    let [re, im, centre, weights] = [0, 0, 0, 0]
    for (let k = from; k <= to; k++) {
      const weight = share[k] * (1 - share[k])
      re += weight * offset.re[k]
      im += weight * offset.im[k]
      centre += weight * k
      weights += weight
    }
    return { angle: Math.atan2(im, re), bin: weights > 0 ? centre / weights : to }
  })
  const lead = mostlyPositive(-low.angle)
  const lag = mostlyPositive(high.angle)
  // Each term is the phase of an all-pass whose turn is centred on its slope.
  const turn = (ratio: number): number => (4 / Math.PI) * Math.atan(ratio)
  return share.map((_, k) => lead * turn(low.bin / k) - lag * turn((k / high.bin) ** 4))
}

/** The same angle between −90° and 270°. */
function mostlyPositive(angle: number): number {
  return angle < -Math.PI / 2 ? angle + 2 * Math.PI : angle
}
