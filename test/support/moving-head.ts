import { defaultBand } from '#shared/evaluation/indices'
import { effectiveSeparationOf, leakageByBand } from '#shared/evaluation/effective-separation'
import { NOMINAL_POSE } from '#shared/geometry'
import { bankResponses } from '#shared/playback/bank-responses'
import { createChain } from '#shared/playback/chain'
import { stereo } from '#shared/playback/routing'
import { playbackSettings } from '#shared/playback/settings'
import { trackedBlockFrames } from '#shared/playback/steering'
import { fft, nextPowerOfTwo } from '#shared/signal/fft'
import type { Plant } from '#shared/signal/paths'
import { powerAt } from '#shared/signal/spectrum'
import { kaiser } from '#shared/signal/windows'
import type { Bank } from '#shared/bank/bank'
import { noise } from './signals'

/** A head that moves to the left at 10 cm/s, and the simulated tracker that watches it. */
interface Passage {
  readonly bank: Bank
  readonly fromM: number
  readonly seconds: number
  readonly packetsPerSecond: number
  /** The RMS error of each packet's place. */
  readonly jitterM?: number
}

const SPEED_M_PER_S = 0.1
/** The player has this long to pick the movement up before anything is scored. */
const RUN_UP_SECONDS = 0.3
/** The RMS unevenness of the packets' arrival. */
const ARRIVAL_JITTER_SECONDS = 0.0005

const placeAt = ({ fromM }: Passage, seconds: number) => fromM + SPEED_M_PER_S * (seconds - RUN_UP_SECONDS)

/** What the live chain gives the loudspeakers, at its default settings, from the end of the run-up on. */
async function play(passage: Passage, sound: (frames: number) => ArrayLike<number>[]) {
  const { bank, seconds, packetsPerSecond, jitterM = 0 } = passage
  const { sampleRateHz } = bank
  const blockFrames = trackedBlockFrames(sampleRateHz)
  const frames = blockFrames * Math.ceil(((RUN_UP_SECONDS + seconds) * sampleRateHz) / blockFrames)
  const settings = { head: stereo(sampleRateHz), filters: 'grid', volumeDb: -40, ceilingDb: 0 } as const
  const chain = await createChain({ kind: 'input' }, settings, sampleRateHz, {
    grid: bank.grid,
    gain: 1,
    motion: { kind: 'tracker' },
    responses: { filters: bankResponses(bank, { sampleRateHz }).responses },
  })
  const inputs = sound(frames).map((samples) => Float32Array.from(samples))
  const outputs = Array.from({ length: bank.loudspeakers }, () => new Float32Array(frames))
  const [lateness, errorsM] = [noise(frames, 7, ARRIVAL_JITTER_SECONDS), noise(frames, 8, jitterM)]
  const bufferSeconds = playbackSettings.parse({}).trackedBufferMs / 1000
  for (let at = 0, sent = -10; at < frames; at += blockFrames) {
    // Each block is made a buffer's length before it is played.
    const nowSeconds = at / sampleRateHz - bufferSeconds
    for (; sent / packetsPerSecond <= nowSeconds; sent++) {
      const pose = { ...NOMINAL_POSE, yM: placeAt(passage, sent / packetsPerSecond) + errorsM.at(sent) }
      chain.update({ packet: { pose, timeSeconds: sent / packetsPerSecond + lateness.at(sent) } })
    }
    const block = (samples: Float32Array) => samples.subarray(at, at + blockFrames)
    chain.process(inputs.map(block), outputs.map(block), nowSeconds)
  }
  return outputs.map((samples) => samples.subarray(Math.round(RUN_UP_SECONDS * sampleRateHz)))
}

const spectrumOf = (samples: ArrayLike<number>, beta: number) =>
  fft(
    Float64Array.from(samples, (value, n) => value * kaiser((2 * n) / samples.length - 1, beta)),
    nextPowerOfTwo(samples.length),
  )

/** The effective separation of noise, at ears that hear the convolution sum with the true plant of each moment. */
export async function separationWhileMovingDb(passage: Passage, truePlantAt: (yM: number) => Plant) {
  const { sampleRateHz } = passage.bank
  const hopFrames = 128
  const plants: Plant[] = []
  const ears = []
  for (const input of [0, 1]) {
    const speakers = await play(passage, (frames) =>
      [0, 1].map((side) => noise(frames, 1, Number(side === input))),
    )
    const heard = [0, 1].map(() => new Float64Array(speakers[0].length))
    for (let n = 0; n < heard[0].length; n++) {
      const hop = Math.floor(n / hopFrames)
      plants[hop] ??= truePlantAt(placeAt(passage, RUN_UP_SECONDS + ((hop + 0.5) * hopFrames) / sampleRateHz))
      plants[hop].paths.forEach((row, speaker) => {
        const [[left, right], played] = [row, speakers[speaker]]
        let [toLeft, toRight] = [0, 0]
        for (let k = 0; k < left.length && k <= n; k++) {
          toLeft += left[k] * played[n - k]
          toRight += right[k] * played[n - k]
        }
        heard[0][n] += toLeft
        heard[1][n] += toRight
      })
    }
    ears.push(heard.map((samples) => spectrumOf(samples, 3)))
  }
  return effectiveSeparationOf(leakageByBand(ears, sampleRateHz, defaultBand(sampleRateHz))).effectiveDb
}

/** The power more than 20 Hz from a 1 kHz tone on the left input, against all the power at the loudspeakers. */
export async function artefactsDb(passage: Passage) {
  const { sampleRateHz } = passage.bank
  const tone = (frames: number) =>
    [1, 0].map((gain) =>
      new Float64Array(frames).map((_, n) => gain * Math.sin((2000 * Math.PI * n) / sampleRateHz)),
    )
  let [added, all] = [0, 0]
  for (const samples of await play(passage, tone)) {
    const spectrum = spectrumOf(samples, 14)
    const binHz = sampleRateHz / nextPowerOfTwo(samples.length)
    for (let k = 0; k < spectrum.re.length; k++) {
      all += powerAt(spectrum, k)
      if (Math.abs(k * binHz - 1000) > 20) added += powerAt(spectrum, k)
    }
  }
  return 10 * Math.log10(added / all)
}
