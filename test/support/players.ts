import { execFile } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { bytesOf } from '#shared/formats/byte-packing'
import { readWav, writeWav } from '#shared/formats/wav'
import { excerpt, peakOf } from '#shared/signal/audio'
import { dbToGain } from '#shared/signal/decibels'
import { type PathSet, scalePaths } from '#shared/signal/paths'
import { directConvolution, errorDb, noise } from './signals'

/** Other people's programs that play an export. `step` counts the commands in its note. */
export const PLAYERS = [
  { label: 'BruteFIR', format: 'brutefir', step: 0, needs: ['brutefir'] },
  { label: 'fconvolver', format: 'jconvolver', step: 1, needs: ['fconvolver'] },
  { label: 'ffmpeg', format: 'wav', step: 0, needs: ['ffmpeg'] },
  {
    label: 'BruteFIR under JACK',
    format: 'brutefir',
    step: 1,
    needs: ['brutefir', 'jackd', 'ecasound'],
    live: ['jack', 'transaural'],
  },
  {
    label: 'SSR under JACK',
    format: 'ssr',
    step: 0,
    needs: ['ssr-generic', 'jackd', 'ecasound'],
    live: ['jack', 'GenericRenderer'],
  },
  {
    label: 'PipeWire',
    format: 'pipewire',
    step: 0,
    needs: ['pipewire', 'pw-play'],
    live: ['pipewire', 'transaural'],
  },
]

const PLAY_THROUGH = fileURLToPath(new URL('play-through', import.meta.url))
const BURST = [11, 12].map((seed) => noise(2000, seed, 0.01).map(Math.fround))
/** Silence for a live player's links to settle before the burst, and for its buffers to empty after it. */
const LEAD_FRAMES = 16000
const ALL_FRAMES = 60001

/** What each loudspeaker gets from the burst, by the convolution sum. */
function directOutputs({ paths: [fromLeft, fromRight] }: PathSet) {
  return fromLeft.map((taps, loudspeaker) => {
    const other = directConvolution(BURST[1], fromRight[loudspeaker])
    return directConvolution(BURST[0], taps).map((value, n) => value + other[n])
  })
}

const onset = (samples: Float64Array) => samples.findIndex((value) => Math.abs(value) > 1e-5)

/**
 * Runs a command from the note of the export in `folder`, and answers with the worst output's error against
 * `filters`. A live player may add one latency to all outputs and takes off `attenuationDb`; no other player may
 * change the gain.
 */
export async function playedErrorDb(
  { live }: (typeof PLAYERS)[number],
  command: string,
  folder: string,
  filters: PathSet,
  { outputs = [1, 2], attenuationDb = 0 } = {},
) {
  const channels = BURST.map((samples) => excerpt(samples, live ? -LEAD_FRAMES : 0, ALL_FRAMES))
  writeFileSync(join(folder, 'in.wav'), writeWav({ sampleRateHz: 48000, channels }))
  writeFileSync(
    join(folder, 'in.raw'),
    bytesOf(Float32Array.from({ length: 2 * ALL_FRAMES }, (_, n) => channels[n & 1][n >> 1])),
  )
  // Debian's brutefir is a script that would not pass on the signal to stop, and SSR would look for a head tracker.
  const unattended = command
    .replace(/^brutefir/, '/usr/lib/brutefir/brutefir.real')
    .replace(/^ssr-generic/, '$& --no-tracker')
  const [program, ...args] = live ? [PLAY_THROUGH, ...live, unattended] : ['sh', '-c', command]
  const channelCount = Math.max(...outputs)
  const env = { ...process.env, HOME: folder, OUTPUTS: String(channelCount) }
  await promisify(execFile)(program, args, { cwd: folder, env })

  const played = command.endsWith(' brutefir.conf')
    ? readRaw(join(folder, 'out.raw'), channelCount)
    : readWav(readFileSync(join(folder, 'out.wav'))).channels
  if (played.some((samples, index) => !outputs.includes(index + 1) && peakOf(samples) > 1e-12))
    throw new Error('An output that feeds no loudspeaker is not silent')
  const expected = directOutputs(scalePaths(filters, live ? dbToGain(-attenuationDb) : 1))
  const latency = live ? onset(played[outputs[0] - 1]) - onset(expected[0]) : 0
  return Math.max(...expected.map((samples, n) => errorDb(played[outputs[n] - 1].subarray(latency), samples)))
}

function readRaw(path: string, channelCount: number) {
  const samples = new Float32Array(new Uint8Array(readFileSync(path)).buffer)
  return Array.from({ length: channelCount }, (_, channel) =>
    Float64Array.from(samples.filter((_, n) => n % channelCount === channel)),
  )
}
