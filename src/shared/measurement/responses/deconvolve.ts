import { type Audio, energyOf } from '../../signal/audio'
import { fft, fftSizeOf, ifft, nextPowerOfTwo, type Spectrum } from '../../signal/fft'
import { interpolate } from '../../signal/resample'
import { conjugate, delayed, multiply, powerOf, scaled } from '../../signal/spectrum'
import { medianOf } from '../../signal/statistics'
import { faded, smoothStep } from '../../signal/windows'

/** A sweep as it was played. */
export interface Probe {
  readonly samples: Float64Array
  readonly sampleRateHz: number
  /** Responses fade in from here to an octave higher. 0 keeps them exact down to 0 Hz. */
  readonly lowHz: number
  /** Responses fade out over the last 6 % below this. */
  readonly highHz: number
}

export interface Recording extends Audio {
  /** Each channel's constant offset, which is no part of the sound. */
  readonly offsets: readonly number[]
}

/** Turns stretches of a recording into impulse responses, which run on the recorder's clock. */
export interface Deconvolver {
  /** The recording's samples per sample of the probe, drift included. */
  readonly scale: number
  /** The index in a response of the sample at which the probe was said to start. Harmonics lie before it. */
  readonly zero: number
  readonly probeSamples: number
  /** The probe's mean square. */
  readonly probePower: number
  /** Responses are exact up to here. */
  readonly exactToHz: number
  /** The response to the probe that starts at `position` in the recording, which may be fractional. */
  respond(recording: Recording, position: number): Float64Array[]
  /** What a response sounds like under the probe, from the probe's start on. Its time zero is usually `zero`. */
  replay(response: Float64Array, origin?: number): Float64Array
}

/** Converters and resamplers pass up to about this share of their rate. */
const HIGHEST_SHARE = 0.48
/** A fade over this share of the band rings for only a few dozen samples. */
const TOP_FADE_SHARE = 1 / 16
/** The regularisation is relative to the probe's weakest part, so the error that it causes stays below −80 dB. */
const REGULARISATION = 1e-4
/** Below this a sweep is still fading in. */
const REPLAY_FROM_HZ = 25
/** A stretch of recording starts this much ahead of its probe, for a loudspeaker that sounds before the others. */
const MARGIN_SECONDS = 0.05
/** Its start is faded, so that rumble does not turn it into a click. */
const FADE_IN_SECONDS = 0.01
/** Its end cuts into the next sweep's bass. A shorter fade would spread that below 30 Hz, which lands in the response. */
const FADE_OUT_SECONDS = 0.05

export function exactToHzOf(probe: Probe, sampleRateHz: number): number {
  const passedHz = HIGHEST_SHARE * Math.min(sampleRateHz, probe.sampleRateHz)
  return (1 - TOP_FADE_SHARE) * Math.min(probe.highHz, passedHz)
}

/**
 * Stretching the probe by `scale` removes the drift as exactly as resampling the whole recording would, at a fraction
 * of the cost. Responses reach `afterSeconds` past the probe's start.
 */
export function createDeconvolver(
  probe: Probe,
  sampleRateHz: number,
  scale: number,
  afterSeconds: number,
): Deconvolver {
  const samples = interpolate(probe.samples, 0, 1 / scale, Math.ceil(probe.samples.length * scale))
  const samplesIn = (seconds: number): number => Math.round(seconds * sampleRateHz)
  const [after, margin] = [afterSeconds, MARGIN_SECONDS].map(samplesIn)
  const size = nextPowerOfTwo(samples.length + after + margin)
  const zero = size - after
  const exactToHz = exactToHzOf(probe, sampleRateHz)
  const highHz = exactToHz / (1 - TOP_FADE_SHARE)
  const binHz = sampleRateHz / size
  const fadeOut = (k: number, toHz: number): number => smoothStep((1 - (k * binHz) / toHz) / TOP_FADE_SHARE)
  const fadeIn = (k: number, fromHz: number): number => (fromHz ? smoothStep((k * binHz) / fromHz - 1) : 1)

  const spectrum = fft(samples, size)
  const power = powerOf(spectrum)
  const floor = REGULARISATION * medianOf(power.subarray((0.9 * exactToHz) / binHz, exactToHz / binHz))
  const gains = power.map((own, k) => (fadeIn(k, probe.lowHz) * fadeOut(k, highHz)) / (own + floor))
  const inverse = scaled(conjugate(spectrum), gains)
  // The band's edges are left out of a replay: little is known there, so all of it would look like a fault.
  const replayed = power.map((_, k) => fadeIn(k, REPLAY_FROM_HZ) * fadeOut(k, 0.95 * exactToHz))
  const forward = scaled(spectrum, replayed)
  const stretch = new Float64Array(margin + samples.length + after)
  const window = faded(stretch.fill(1), samplesIn(FADE_IN_SECONDS), samplesIn(FADE_OUT_SECONDS))

  return {
    scale,
    zero,
    probeSamples: samples.length,
    probePower: energyOf(samples) / samples.length,
    exactToHz,
    respond({ channels, offsets }, position) {
      const start = Math.round(position) - margin
      return channels.map((channel, ear) => {
        const [from, to] = [Math.max(0, -start), Math.min(stretch.length, channel.length - start)]
        stretch.fill(0)
        for (let n = from; n < to; n++) stretch[n] = (channel[start + n] - offsets[ear]) * window[n]
        return circularlyFiltered(stretch, inverse, zero - (position - start))
      })
    },
    replay: (response, origin = zero) => circularlyFiltered(response, forward, -origin),
  }
}

/** The delay may be fractional or negative. */
export function circularlyFiltered(samples: Float64Array, filter: Spectrum, delaySamples = 0): Float64Array {
  return ifft(delayed(multiply(fft(samples, fftSizeOf(filter)), filter), delaySamples))
}
