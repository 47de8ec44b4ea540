import FFT from 'fft.js'
import { remembered } from '../remembered'

/** Bins 0 to size / 2 of a real signal's transform. */
export interface Spectrum {
  readonly re: Float64Array
  readonly im: Float64Array
}

const planFor = remembered((size: number) => {
  if (size < 4 || size !== nextPowerOfTwo(size)) throw new Error(`No transform of size ${size}`)
  const turns = Float64Array.from({ length: size / 4 + 1 }, (_, k) => (2 * Math.PI * k) / size)
  return {
    half: new FFT(size / 2),
    cos: turns.map(Math.cos),
    sin: turns.map(Math.sin),
    input: new Float64Array(size),
    output: new Float64Array(size),
  }
})

export function nextPowerOfTwo(atLeast: number): number {
  let size = 1
  while (size < atLeast) size *= 2
  return size
}

export function emptySpectrum(size: number): Spectrum {
  return { re: new Float64Array(size / 2 + 1), im: new Float64Array(size / 2 + 1) }
}

export function fftSizeOf(spectrum: Spectrum): number {
  return 2 * (spectrum.re.length - 1)
}

/**
 * The discrete-time Fourier transform of `samples` at `size` points, a power of two. A shorter signal
 * is padded and a longer one is folded, so that every bin is exact either way. A `target` spares an allocation.
 */
export function fft(samples: ArrayLike<number>, size: number, target = emptySpectrum(size)): Spectrum {
  // Even and odd samples go through one complex transform of half the size.
  const { half, cos, sin, input, output } = planFor(size)
  if (samples.length <= size) {
    input.set(samples)
    input.fill(0, samples.length)
  } else {
    input.fill(0)
    for (let n = 0; n < samples.length; n++) input[n & (size - 1)] += samples[n]
  }
  half.transform(output, input)
  const { re, im } = target
  const last = size >> 1
  // A bin and its mirror image about a quarter of the sample rate are made of the same terms.
  for (let k = 0; 2 * k <= last; k++) {
    const mirror = (size - 2 * k) & (size - 1)
    const aRe = output[2 * k]
    const aIm = output[2 * k + 1]
    const bRe = output[mirror]
    const bIm = output[mirror + 1]
    const oddRe = cos[k] * (aIm + bIm) + sin[k] * (bRe - aRe)
    const oddIm = cos[k] * (bRe - aRe) - sin[k] * (aIm + bIm)
    re[k] = 0.5 * (aRe + bRe + oddRe)
    im[k] = 0.5 * (oddIm + (aIm - bIm))
    re[last - k] = 0.5 * (aRe + bRe - oddRe)
    im[last - k] = 0.5 * (oddIm - (aIm - bIm))
  }
  return target
}

/**
 * The real signal with this spectrum. Imaginary parts at 0 Hz and at the Nyquist frequency are ignored. A `target` that
 * is shorter than the signal gets its start.
 */
export function ifft(
  spectrum: Spectrum,
  target: Float64Array = new Float64Array(fftSizeOf(spectrum)),
): Float64Array {
  const { re, im } = spectrum
  const size = fftSizeOf(spectrum)
  const { half, cos, sin, input, output } = planFor(size)
  const last = size >> 1
  const scale = 1 / size
  // The forward transform of the bins in reverse order is the inverse one, and spares a pass of divisions.
  input[0] = scale * (re[0] + re[last])
  input[1] = scale * (re[0] - re[last])
  for (let k = 1; 2 * k <= last; k++) {
    const aRe = re[k]
    const aIm = im[k]
    const bRe = re[last - k]
    const bIm = im[last - k]
    const oddRe = sin[k] * (aRe - bRe) + cos[k] * (aIm + bIm)
    const oddIm = cos[k] * (aRe - bRe) - sin[k] * (aIm + bIm)
    input[size - 2 * k] = scale * (aRe + bRe - oddRe)
    input[size - 2 * k + 1] = scale * (oddIm + (aIm - bIm))
    input[2 * k] = scale * (aRe + bRe + oddRe)
    input[2 * k + 1] = scale * (oddIm - (aIm - bIm))
  }
  half.transform(output, input)
  target.set(target.length < size ? output.subarray(0, target.length) : output)
  return target
}
