import { excerpt } from '../../signal/audio'
import { fft, nextPowerOfTwo } from '../../signal/fft'
import { type Band, powerAt, product } from '../../signal/spectrum'
import { faded } from '../../signal/windows'
import type { RawTake } from './take'

/** A frame of about this length parts the direct sound from what follows, and still resolves 125 Hz. */
const FRAME_SECONDS = 0.016
/** The bass below this has only two or three of a frame's bins, and is not split further. */
const LOWEST_EDGE_HZ = 125

/** The power in each octave as time goes by. */
export interface OctaveDecay {
  /** The frame that is centred on the response's peak. */
  readonly peakFrame: number
  /** The mean power of an octave's bins, summed over the ears, by octave and then by frame. */
  readonly powers: readonly Float64Array[]
}

/** The first band holds all of the bass, and the last reaches half the rate. */
export function octavesAt(sampleRateHz: number): Band[] {
  const count = Math.round(Math.log2(sampleRateHz / LOWEST_EDGE_HZ))
  return Array.from({ length: count }, (_, octave) => ({
    lowHz: octave === 0 ? 0 : LOWEST_EDGE_HZ * 2 ** (octave - 1),
    highHz: octave === count - 1 ? sampleRateHz / 2 : LOWEST_EDGE_HZ * 2 ** octave,
  }))
}

export function octaveDecayOf(
  ears: readonly Float64Array[],
  peak: number,
  { leadSeconds, spanSeconds, sampleRateHz }: Pick<RawTake, 'leadSeconds' | 'spanSeconds' | 'sampleRateHz'>,
): OctaveDecay {
  const size = nextPowerOfTwo(FRAME_SECONDS * sampleRateHz)
  const hopSamples = size / 2
  const [before, after] = [leadSeconds, spanSeconds].map((seconds) =>
    Math.max(0, Math.floor((seconds * sampleRateHz) / hopSamples) - 1),
  )
  const window = faded(new Float64Array(size).fill(1), hopSamples, hopSamples)
  const bins = octavesAt(sampleRateHz).map(({ lowHz, highHz }) =>
    [lowHz, highHz].map((hz) => Math.ceil((hz * size) / sampleRateHz)),
  )
  const powers = bins.map(() => new Float64Array(before + 1 + after))
  for (const response of ears) {
    for (let frame = 0; frame <= before + after; frame++) {
      const samples = excerpt(response, peak + (frame - before - 1) * hopSamples, size)
      const spectrum = fft(product(samples, window), size)
      for (const [octave, [first, end]] of bins.entries())
        for (let k = first; k < end; k++) powers[octave][frame] += powerAt(spectrum, k) / (end - first)
    }
  }
  return { peakFrame: before, powers }
}
