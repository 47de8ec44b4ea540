import type { PathMatrix } from '../signal/paths'
import { createKernels } from './kernels'
import { createSimdFft, simdFftSize } from './simd-fft'

const BINS_PER_VECTOR = 4
const VECTOR_BYTES = 32

/** Impulse responses of equal length and of either precision, indexed [source][destination]. */
export type Responses = PathMatrix<ArrayLike<number>>

/**
 * Uniformly partitioned overlap-save convolution. Channels go in pairs, packed as z = left + j·right, and an odd
 * one is paired with silence. From one pair of sources to one pair of destinations,
 *
 *     Y(k) = H_N(k)·Z(k) + H_IC(k)·conj(Z(−k))
 *     h_N = (LL + RR + j(LR − RL)) / 2        h_IC = (LL − RR + j(LR + RL)) / 2
 *
 * The second term is conj((G·Z)(−k)), where G is the transform of conj(h_IC). In that form both terms read
 * the same Z, and one mirroring serves all partitions and all sources.
 *
 * The history belongs to the input alone, so the responses in any slot act on it as if they had always been there.
 */
interface PackedSpectra {
  /** For each pair of sources, where the next block's frames go, with the two channels in turn. */
  readonly inputs: readonly Float32Array[]
  /** Where `convolve` leaves a block's frames. Any other call overwrites it. */
  readonly output: Float32Array
  load(slot: number, responses: Responses): void
  /** Adds `inputs` to the history. */
  advance(): void
  /** Works out one pair of destinations through the responses in `slot`. */
  convolve(slot: number, destinationPair: number): void
}

export const pairsIn = (channels: number): number => Math.ceil(channels / 2)

/** `slotTaps` is the room in each slot. A block costs what the responses in it need, and unused room is never touched. */
export async function createPackedSpectra(
  { sources, destinations }: { readonly sources: number; readonly destinations: number },
  slotTaps: readonly number[],
  blockFrames: number,
): Promise<PackedSpectra> {
  const sourcePairs = pairsIn(sources)
  const mostTaps = slotTaps.reduce((most, taps) => Math.max(most, taps), 1)
  const size = simdFftSize(blockFrames + Math.min(mostTaps, blockFrames) - 1)
  const vectors = size / BINS_PER_VECTOR
  /** A row of the history has an entry for each partition and pair of sources, and a slot's row has two. */
  const entriesFor = (taps: number): number => sourcePairs * Math.max(1, Math.ceil(taps / blockFrames))
  const rowBytes = entriesFor(mostTaps) * VECTOR_BYTES
  const bytesPerPair = (entries: number): number => 2 * entries * vectors * VECTOR_BYTES
  let slotBytes = 0
  const slots = slotTaps.map((taps) => {
    const start = slotBytes
    slotBytes += pairsIn(destinations) * bytesPerPair(entriesFor(taps))
    return { start, entries: 1 }
  })
  const fft = await createSimdFft(size, sourcePairs)
  const { kernels, arrays } = createKernels({
    direct: 2 * size,
    mirrored: 2 * size,
    history: (vectors * rowBytes) / 4,
    slots: slotBytes / 4,
  })
  const { direct, mirrored, history } = arrays
  let newest = 0

  function addressOf(slot: number, destinationPair: number): number {
    const { start, entries } = slots[slot]
    return arrays.slots.byteOffset + start + destinationPair * bytesPerPair(entries)
  }

  function transformInto(signal: Float32Array, address: number, stride: number): void {
    fft.forward(signal)
    direct.set(fft.data)
    kernels.scatter(direct.byteOffset, address, stride, vectors)
  }

  function load(slot: number, responses: Responses): void {
    const taps = responses[0][0].length
    if (taps > slotTaps[slot]) throw new Error(`Room for ${slotTaps[slot]} taps, not for ${taps}`)
    const entries = (slots[slot].entries = entriesFor(taps))
    const silence = new Float64Array(taps)
    const { data } = fft
    // This holds the half in h_N and h_IC, and the scale that the transforms leave out.
    const scale = 1 / (2 * size)
    for (let pair = 0; pair < pairsIn(destinations); pair++) {
      for (let entry = 0; entry < entries; entry++) {
        const [LL, LR, RL, RR] = [0, 1, 2, 3].map(
          (path) => responses[2 * (entry % sourcePairs) + (path >> 1)]?.[2 * pair + (path & 1)] ?? silence,
        )
        const start = Math.floor(entry / sourcePairs) * blockFrames
        const count = Math.min(blockFrames, taps - start)
        for (let term = 0; term < 2; term++) {
          const sign = 1 - 2 * term
          data.fill(0)
          for (let n = 0, at = start; n < count; n++, at++) {
            data[2 * n] = scale * (LL[at] + sign * RR[at])
            data[2 * n + 1] = scale * (sign * LR[at] - RL[at])
          }
          const address = addressOf(slot, pair) + (2 * entry + term) * VECTOR_BYTES
          transformInto(data, address, 2 * entries * VECTOR_BYTES)
        }
      }
    }
  }

  return {
    inputs: fft.inputs.map((input) => input.subarray(2 * (size - blockFrames))),
    output: fft.data.subarray(2 * (size - blockFrames)),
    load,
    advance() {
      newest = (newest || rowBytes) - sourcePairs * VECTOR_BYTES
      for (let pair = 0; pair < sourcePairs; pair++) {
        transformInto(fft.inputs[pair], history.byteOffset + newest + pair * VECTOR_BYTES, rowBytes)
        fft.inputs[pair].copyWithin(0, 2 * blockFrames)
      }
    },
    convolve(slot, destinationPair) {
      const sum = direct.byteOffset
      const source = mirrored.byteOffset
      const filter = addressOf(slot, destinationPair)
      kernels.multiply(
        history.byteOffset,
        newest,
        rowBytes,
        filter,
        slots[slot].entries,
        sum,
        source,
        vectors,
      )
      kernels.addMirror(sum, source, vectors)
      fft.data.set(direct)
      fft.inverse()
    },
  }
}
