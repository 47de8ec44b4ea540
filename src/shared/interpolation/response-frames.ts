// A reflection comes from its own direction, so a movement delays it by its own amount. A response is therefore cut
// into frames so short that one arrival dominates most of them, and each frame is aligned, mixed and delayed by itself.
import { emptySpectrum, fft, ifft, nextPowerOfTwo, type Spectrum } from '../signal/fft'
import { lagOf } from '../signal/lag'
import { impulseAt, multiplyBy } from '../signal/spectrum'
import { smoothStep } from '../signal/windows'

/** A frame lasts at least this long. Frames overlap by half, and are padded to twice their length for the delays. */
const FRAME_S = 0.002
/** A lag is found below this frequency. Above it, pinnae change a response with every small movement. */
const LAG_TOP_HZ = 13000
/** Neighbours' agreement at a bin is judged over this many bins to each side, about 750 Hz. */
const AGREEMENT_BINS = 4
/**
 * The search for the best lag makes neighbours look more alike than they are. In simulated rooms, measured every 3 to
 * 15 cm, the true error is about this many times what their disagreement suggests.
 */
const ERROR_RATIO = 4

export interface Framing {
  readonly sampleRateHz: number
  /** The length of the responses. */
  readonly length: number
  readonly count: number
  /** The step from frame to frame. A frame is twice as long, and its transform four times. */
  readonly hop: number
  readonly bins: number
}

/** The spectra of one response's frames, one after the other. */
export interface Frames {
  readonly re: Float32Array
  readonly im: Float32Array
}

export function framingFor(length: number, sampleRateHz: number): Framing {
  const hop = Math.max(8, nextPowerOfTwo(FRAME_S * sampleRateHz) / 2)
  return { sampleRateHz, length, count: Math.ceil(length / hop) + 1, hop, bins: 2 * hop + 1 }
}

/** The frames of a response from the fractional sample `start` on. */
export function framesOf({ count, hop, bins }: Framing, samples: Float64Array, start: number): Frames {
  const frames = { re: new Float32Array(count * bins), im: new Float32Array(count * bins) }
  const window = Float64Array.from({ length: 2 * hop }, (_, n) => smoothStep(1 - Math.abs(n / hop - 1)))
  const padded = new Float64Array(4 * hop)
  const spectrum = emptySpectrum(4 * hop)
  const whole = Math.round(start)
  const fraction = impulseAt(whole - start, 4 * hop)
  for (let frame = 0; frame < count; frame++) {
    const first = whole + (frame - 1) * hop
    for (let n = 0; n < 2 * hop; n++) padded[hop + n] = window[n] * (samples[first + n] ?? 0)
    const { re, im } = multiplyBy(fft(padded, 4 * hop, spectrum), fraction)
    frames.re.set(re, frame * bins)
    frames.im.set(im, frame * bins)
  }
  return frames
}

/** For each frame, how many samples later its sound comes in `to` than in `from`, within `reach` either way. */
export function frameLags(
  { count, hop, bins, sampleRateHz }: Framing,
  from: Frames,
  to: Frames,
  reach: number,
): Float32Array {
  const size = 4 * hop
  const top = Math.min(bins - 1, Math.floor((LAG_TOP_HZ * size) / sampleRateHz))
  const limit = Math.min(Math.ceil(reach), hop >> 1)
  const cross = emptySpectrum(size)
  return Float32Array.from({ length: count }, (_, frame) => {
    // The weight rises with frequency, because a misalignment costs the bass nothing.
    for (let k = 1, at = frame * bins + 1; k <= top; k++, at++) {
      cross.re[k] = k * (to.re[at] * from.re[at] + to.im[at] * from.im[at])
      cross.im[k] = k * (to.im[at] * from.re[at] - to.re[at] * from.im[at])
    }
    return lagOf(cross, { from: -limit, to: limit, polarity: 1 }).lagSamples
  })
}

export interface Contribution {
  readonly frames: Frames
  readonly weight: number
  /** The delay that brings each frame into step with the other contributions. */
  readonly shifts: Float64Array
}

/**
 * Mixes neighbours' frames and delays the result. Where the mix has the power M and the neighbours stray from it by the
 * power D, its error is of second order, about D²/(M + D). The mix is trusted by the share M²/(M² + D²), so whatever
 * the neighbours do not agree on fades, and a measured response comes back unchanged. `doubt` is the
 * power of the expected error in each of a frame's bins.
 */
export function mixFrames(
  framing: Framing,
  parts: readonly Contribution[],
  delaySamples: number,
): { samples: Float64Array; doubt: Float64Array } {
  const { count, hop, bins, length } = framing
  const samples = new Float64Array(length)
  const doubt = new Float64Array(bins)
  const mix = emptySpectrum(4 * hop)
  const piece = new Float64Array(4 * hop)
  const power = new Float64Array(bins)
  const fadeDisagreement = disagreementFader(bins)
  const whole = Math.round(delaySamples)
  for (let frame = 0; frame < count; frame++) {
    for (const values of [mix.re, mix.im, power]) values.fill(0)
    for (const { frames, weight, shifts } of parts) {
      addDelayed(mix, power, frames, frame * bins, weight, shifts[frame] + delaySamples - whole)
    }
    if (!fadeDisagreement(mix, power, doubt)) continue
    ifft(mix, piece)
    const first = whole + (frame - 2) * hop
    const end = Math.min(piece.length, length - first)
    for (let n = Math.max(0, -first); n < end; n++) samples[first + n] += piece[n]
  }
  return { samples, doubt }
}

/** Returns a function that fades a mix in place and adds to `doubt`. It answers whether the frame holds any sound. */
function disagreementFader(
  bins: number,
): (mix: Spectrum, power: Float64Array, doubt: Float64Array) => boolean {
  // These are running sums over the bins, of the mix's power and of the neighbours' mean power.
  const mixed = new Float64Array(bins + 1)
  const total = new Float64Array(bins + 1)
  return ({ re, im }, power, doubt) => {
    for (let k = 0, ofMix = 0, ofAll = 0; k < bins; k++) {
      mixed[k + 1] = ofMix += re[k] * re[k] + im[k] * im[k]
      total[k + 1] = ofAll += power[k]
    }
    if (total[bins] === 0) return false
    for (let k = 0; k < bins; k++) {
      const from = Math.max(0, k - AGREEMENT_BINS)
      const to = Math.min(bins, k + AGREEMENT_BINS + 1)
      const all = total[to] - total[from]
      if (!(all > 0)) continue
      const agreed = mixed[to] - mixed[from]
      const strayed = (all - agreed) * (all - agreed)
      const trust = (agreed * agreed) / (agreed * agreed + strayed)
      re[k] *= trust
      im[k] *= trust
      doubt[k] += (ERROR_RATIO * strayed) / (all * (to - from))
    }
    return true
  }
}

/**
 * Adds the spectrum that starts at `offset` in `source` to `mix`, weighted and delayed, and its weighted power to
 * `power`. A recurrence spares the sines.
 */
function addDelayed(
  { re: mixRe, im: mixIm }: Spectrum,
  power: Float64Array,
  { re: sourceRe, im: sourceIm }: Frames,
  offset: number,
  weight: number,
  delaySamples: number,
): void {
  const step = (-Math.PI * delaySamples) / (mixRe.length - 1)
  const stepRe = Math.cos(step)
  const stepIm = Math.sin(step)
  for (let k = 0, turnRe = weight, turnIm = 0; k < mixRe.length; k++) {
    const re = sourceRe[offset + k]
    const im = sourceIm[offset + k]
    mixRe[k] += re * turnRe - im * turnIm
    mixIm[k] += re * turnIm + im * turnRe
    power[k] += weight * (re * re + im * im)
    const nextRe = turnRe * stepRe - turnIm * stepIm
    turnIm = turnRe * stepIm + turnIm * stepRe
    turnRe = nextRe
  }
}
