import { peakOf } from '../../signal/audio'
import { fftSizeOf, ifft } from '../../signal/fft'
import { crossSpectrum } from '../../signal/lag'
import { binsIn, delayed, powerOf } from '../../signal/spectrum'
import { added, perBlock } from '../../signal/statistics'
import type { SweepResponse } from '../responses/sweep-response'
import { SWEEP_FROM_HZ } from '../stimulus'
import { type EarlyResponse, earlyResponseOf, NOISE_ALLOWANCE } from '../timing/compare'
import type { TimedTake } from '../timing/synchronise'
import type { Transient } from './transients'

// A block that was not played leaves no zeros in the recording, because the room rings on, and in the treble its
// clicks hide in the response. But the chirps measured the same paths, and dividing by them undoes the room.

/** A block holds a quarter cycle at the foot of the chirps' band, and is shorter than any device's buffer. */
const BLOCK_SECONDS = 0.0005
/** The sweep is silent 12 dB under its level. A linear resampler, the worst of players, takes off 11 dB at most. */
const SILENT_SHARE = 1 / 16
/** The division leaves a bin alone that lies this far, 40 dB, under the loudspeaker's strongest. */
const FAINTEST_SHARE = 1e-4
/** A replay fades out above this share of the frequency up to which responses are exact. */
const REPLAYED_SHARE = 0.9

/** The first moment at which every sound chirp says that the loudspeaker was silent, while the sweep was in their band. */
export function findGap(take: TimedTake, speaker: number, sweep: SweepResponse): Transient | null {
  const { timingBand, riseSeconds, timing, sampleRateHz } = take
  const { probePower, exactToHz } = take.deconvolver
  const { chirps, peak } = take.loudspeakers[speaker]
  const block = take.samplesIn(BLOCK_SECONDS)
  const [first, last] = [timingBand.lowHz, Math.min(timingBand.highHz, REPLAYED_SHARE * exactToHz)].map(
    (hz) => Math.round((riseSeconds * Math.log(hz / SWEEP_FROM_HZ) * sampleRateHz) / block),
  )
  const heard = earlyResponseOf(take, { ...sweep, peak })
  let silent = Array.from({ length: last - first }, (_, index) => first + index)
  for (const end of timing.chirpEnds) {
    const chirp = earlyResponseOf(take, chirps[end])
    const energies = perBlock(sweepAsPlayed(heard, chirp, take), block)
    silent = silent.filter((index) => energies[index] < SILENT_SHARE * probePower * block)
    if (silent.length === 0) return null
  }
  return timing.chirpEnds.length > 0 ? { kind: 'gap', sample: sweep.position + silent[0] * block } : null
}

/**
 * The sweep through the filter (Σ heard·chirp* + floor) / (Σ |chirp|² + floor), which is 1 where the chirp is weak.
 * It is also 1 below the chirp's band, where the quotient would ring on and cancel a short sweep as that enters the band.
 */
function sweepAsPlayed(heard: EarlyResponse, chirp: EarlyResponse, take: TimedTake): Float64Array {
  const power = added(chirp.spectra.map(powerOf))
  const faintest = FAINTEST_SHARE * peakOf(added(heard.spectra.map(powerOf)))
  const floor = added(chirp.noise).map((noise) => NOISE_ALLOWANCE * noise + faintest)
  const { re, im } = crossSpectrum(heard.spectra, chirp.spectra)
  const filter = {
    re: re.map((value, k) => (value + floor[k]) / (power[k] + floor[k])),
    im: im.map((value, k) => value / (power[k] + floor[k])),
  }
  const { first } = binsIn(take.timingBand, fftSizeOf(filter), heard.sampleRateHz)
  filter.re.fill(1, 0, first)
  filter.im.fill(0, 0, first)
  const middle = power.length - 1
  return take.deconvolver.replay(ifft(delayed(filter, middle)), middle)
}
