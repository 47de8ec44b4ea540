import { pairPaths } from '../signal/pair'
import type { PathSet } from '../signal/paths'
import { createKernels } from './kernels'
import { createSimdFft, simdFftSize } from './simd-fft'

const BINS_PER_VECTOR = 4
const VECTOR_BYTES = 32

/** There is room for two filter sets, so that one can fade into the other. */
export type Bank = 0 | 1

/**
 * Uniformly partitioned overlap-save convolution of stereo frames, packed as z = left + j·right:
 *
 *     Y(k) = H_N(k)·Z(k) + H_IC(k)·conj(Z(−k))
 *     h_N = (LL + RR + j(LR − RL)) / 2        h_IC = (LL − RR + j(LR + RL)) / 2
 *
 * The second term is conj((G·Z)(−k)), where G is the transform of conj(h_IC). In that form both terms read
 * the same Z, and one mirroring serves all partitions.
 */
export interface PackedSpectra {
  /** Where the next block's frames go, left and right in turn. */
  readonly input: Float32Array
  /** Where `convolve` leaves a block's frames. Any other call overwrites it. */
  readonly output: Float32Array
  load(bank: Bank, filters: PathSet): void
  /** Adds `input` to the history. */
  advance(): void
  convolve(bank: Bank): void
  forget(): void
}

export async function createPackedSpectra(taps: number, blockFrames: number): Promise<PackedSpectra> {
  const partitions = Math.ceil(taps / blockFrames)
  const size = simdFftSize(blockFrames + Math.min(taps, blockFrames) - 1)
  const vectors = size / BINS_PER_VECTOR
  const rowBytes = partitions * VECTOR_BYTES
  const fft = await createSimdFft(size)
  const { kernels, arrays } = createKernels({
    direct: 2 * size,
    mirrored: 2 * size,
    history: 2 * size * partitions,
    first: 4 * size * partitions,
    second: 4 * size * partitions,
  })
  const { direct, mirrored, history } = arrays
  const banks = [arrays.first.byteOffset, arrays.second.byteOffset]
  const past = new Float32Array(2 * size)
  let newest = 0

  function transformInto(address: number, stride: number): void {
    fft.forward()
    direct.set(fft.data)
    kernels.scatter(direct.byteOffset, address, stride, vectors)
  }

  function load(bank: Bank, filters: PathSet): void {
    const { LL, LR, RL, RR } = pairPaths(filters)
    const { input } = fft
    // The half in h_N and h_IC, and the scale that the transforms leave out.
    const scale = 1 / (2 * size)
    past.set(input)
    for (let partition = 0; partition < partitions; partition++) {
      const start = partition * blockFrames
      const count = Math.min(blockFrames, LL.length - start)
      for (let term = 0; term < 2; term++) {
        const sign = 1 - 2 * term
        input.fill(0)
        for (let n = 0, at = start; n < count; n++, at++) {
          input[2 * n] = scale * (LL[at] + sign * RR[at])
          input[2 * n + 1] = scale * (sign * LR[at] - RL[at])
        }
        transformInto(banks[bank] + (2 * partition + term) * VECTOR_BYTES, 2 * rowBytes)
      }
    }
    input.set(past)
  }

  return {
    input: fft.input.subarray(2 * (size - blockFrames)),
    output: fft.data.subarray(2 * (size - blockFrames)),
    load,
    advance() {
      newest = (newest || rowBytes) - VECTOR_BYTES
      transformInto(history.byteOffset + newest, rowBytes)
      fft.input.copyWithin(0, 2 * blockFrames)
    },
    convolve(bank) {
      const sum = direct.byteOffset
      const source = mirrored.byteOffset
      kernels.multiply(history.byteOffset, newest, rowBytes, banks[bank], sum, source, vectors)
      kernels.addMirror(sum, source, vectors)
      fft.data.set(direct)
      fft.inverse()
    },
    forget() {
      history.fill(0)
      fft.input.fill(0)
    },
  }
}
