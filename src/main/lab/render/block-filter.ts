import { createPackedSpectra, pairsIn } from '#shared/convolver/packed-spectra'
import { nextPowerOfTwo } from '#shared/signal/fft'
import { type FilterSet, lengthOf, loudspeakerCount, scalePaths } from '#shared/signal/paths'
import { resamplePaths } from '#shared/signal/resample'

/** A transform of this many times the filters' length wastes little on overlap… */
const OVERSIZE = 8
/** …until it outgrows the processor's cache. */
const LARGEST_TRANSFORM = 2 ** 18
const SMALLEST_TRANSFORM = 2 ** 12

/** Takes a file from two channels to the loudspeakers', block by block and with the channels of each frame in turn. */
export interface BlockFilter {
  readonly blockFrames: number
  readonly channelCount: number
  readonly taps: number
  /** How much later resampling made the filters. */
  readonly addedDelaySamples: number
  process(input: Float32Array, output: Float32Array): void
  /** For how long so far the head was beyond a bank's measured poses. */
  secondsBeyondEdge?(): number
}

/** Filters that fit get one partition and a long hop. Longer ones are cut into partitions. */
function blockFramesFor(taps: number): number {
  const size = Math.max(SMALLEST_TRANSFORM, Math.min(LARGEST_TRANSFORM, nextPowerOfTwo(OVERSIZE * taps)))
  return Math.max(size / 2, size - taps + 1)
}

/** Two finite samples make a finite double, so they can be moved as one, in half the time. */
const asPairs = ({ buffer, byteOffset, length }: Float32Array): Float64Array =>
  new Float64Array(buffer, byteOffset, length / 2)

function copyStrided<Samples extends Float32Array | Float64Array>(
  from: Samples,
  start: number,
  step: number,
  to: Samples,
  first: number,
  stride: number,
): void {
  for (let n = start, at = first; n < from.length; n += step, at += stride) to[at] = from[n]
}

/** Puts a pair of channels, or the first of them alone, into frames of `width` channels from `first` on. */
function spread(pair: Float32Array, output: Float32Array, first: number, width: number): void {
  if (width === 2) return output.set(pair)
  if (width % 2 === 0) return copyStrided(asPairs(pair), 0, 1, asPairs(output), first / 2, width / 2)
  for (let side = 0; side < Math.min(2, width - first); side++)
    copyStrided(pair, side, 2, output, first + side, width)
}

/** Interleaved stereo is already the convolver's packed form, so the input is never split into channels. */
export async function fixedFilter(
  given: FilterSet,
  sampleRateHz: number,
  gain: number,
): Promise<BlockFilter> {
  const filters = resamplePaths(given, sampleRateHz)
  const [taps, channelCount] = [lengthOf(filters), loudspeakerCount(filters)]
  const blockFrames = blockFramesFor(taps)
  const spectra = await createPackedSpectra({ sources: 2, destinations: channelCount }, [taps], blockFrames)
  spectra.load(0, (gain === 1 ? filters : scalePaths(filters, gain)).paths)
  return {
    blockFrames,
    channelCount,
    taps,
    addedDelaySamples: filters.addedDelaySamples,
    process(input, output) {
      spectra.inputs[0].set(input)
      spectra.advance()
      for (let pair = 0; pair < pairsIn(channelCount); pair++) {
        spectra.convolve(0, pair)
        spread(spectra.output, output, 2 * pair, channelCount)
      }
    },
  }
}
