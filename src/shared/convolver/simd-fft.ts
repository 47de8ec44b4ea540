interface Pffft {
  readonly HEAPF32: Float32Array
  _pffft_aligned_malloc(bytes: number): number
  _pffft_new_setup(size: number, kind: number): number
  _pffft_transform(setup: number, input: number, output: number, work: number, direction: number): void
}

const COMPLEX = 1
const FORWARD = 0
const BACKWARD = 1
const SMALLEST_SIZE = 16

/**
 * A complex single-precision transform, unscaled in both directions. Time signals alternate real and imaginary
 * parts, as stereo frames alternate left and right. Spectra are in the order that kernels.wat describes.
 */
export interface SimdFft {
  readonly inputs: readonly Float32Array[]
  readonly data: Float32Array
  /** Transforms one of `inputs`, which is left as it is, or `data` itself, into `data`. */
  forward(signal: Float32Array): void
  /** Transforms `data` back in place. */
  inverse(): void
}

/** The first size from `atLeast` on that is 16·2ⁿ, 48·2ⁿ or 80·2ⁿ, all of which are fast. */
export function simdFftSize(atLeast: number): number {
  const doubled = (size: number): number => (size < atLeast ? doubled(2 * size) : size)
  return Math.min(...[1, 3, 5].map((factor) => doubled(factor * SMALLEST_SIZE)))
}

export async function createSimdFft(size: number, inputCount: number): Promise<SimdFft> {
  // @ts-expect-error The package has no typings: `Pffft` describes what we use of it.
  const { default: loadPffft } = await import('@echogarden/pffft-wasm/simd')
  // In an instance of its own the memory never grows under our views, and is collected with them.
  const pffft: Pffft = await loadPffft()
  const setup = pffft._pffft_new_setup(size, COMPLEX)
  const [data, work, ...inputs] = Array.from({ length: 2 + inputCount }, () =>
    pffft._pffft_aligned_malloc(8 * size),
  )
  const view = (address: number): Float32Array =>
    new Float32Array(pffft.HEAPF32.buffer, address, 2 * size).fill(0)
  return {
    inputs: inputs.map(view),
    data: view(data),
    forward: (signal) => pffft._pffft_transform(setup, signal.byteOffset, data, work, FORWARD),
    inverse: () => pffft._pffft_transform(setup, data, data, work, BACKWARD),
  }
}
