import type { z } from 'zod'
import { SAMPLE_BYTES, type WavEncoding } from '../../formats/wav-frames'
import { choiceSetting } from '../../settings'
import { pathNames } from '../../signal/paths'
import { labelOf, listed, matrixWav, wavFile } from '../routing'
import { commonSettings, defineTarget, type Delivery, type FixedPointRequest } from '../target'

const settings = commonSettings.extend({
  encoding: choiceSetting<WavEncoding>({
    label: 'Samples',
    help: 'Float holds any tap as it is; PCM holds none above full scale, so the gain may be lowered.',
    choices: { float32: '32-bit float', pcm32: '32-bit PCM', pcm24: '24-bit PCM', pcm16: '16-bit PCM' },
    default: 'float32',
  }),
})

function fixedPoint({ encoding }: z.output<typeof settings>): FixedPointRequest | null {
  const bits = 8 * SAMPLE_BYTES[encoding]
  return encoding === 'float32' ? null : { bits, fractionBits: bits - 1 }
}

const ALIKE =
  'Turn off any normalising or trimming in the player: the paths must keep their levels and timing.'

/** ffmpeg has a layout for each count of channels up to this, which `4c` asks for. `10C` asks for none. */
const MOST_NAMED_CHANNELS = 8

/** The channel map keeps ffmpeg from guessing a layout and remixing. In 5.1, afir has a gain of 2 of its own. */
function ffmpegGraph({ routes, outputs }: Delivery): string {
  const pan = (sums: readonly string[]): string =>
    `pan=${sums.length}${sums.length > MOST_NAMED_CHANNELS ? 'C' : 'c'}${sums.map((sum, channel) => (sum ? `|c${channel}=${sum}` : '')).join('')}`
  const spread = pan(routes.map(({ source }) => `c${source}`))
  const taps = pan(routes.map(({ channel }) => `c${channel}`))
  const join = pan(outputs.map((output) => output.routes.map(({ channel }) => `c${channel}`).join('+')))
  return `[0:a]${spread}[a];[1:a]${taps}[h];[a][h]afir=gtype=none:irgain=0.5,${join}`
}

export const wav = defineTarget({
  label: 'WAV, one file',
  description: 'All paths, source first: for a pair LL, LR, RL, RR, which true-stereo convolvers expect.',
  kind: 'file',
  runWith: ['ffmpeg'],
  settings,
  fixedPoint,
  write(delivery, { encoding }) {
    const { set } = delivery
    const [file, names] = [matrixWav(delivery, encoding), pathNames(set)]
    const withFfmpeg = {
      text: 'Or filter a stereo file with ffmpeg 5.1. Later releases scale differently: try irnorm=-1 in place of gtype and irgain, and check the level with an impulse.',
      command: `ffmpeg -i in.wav -i ${file.name} -filter_complex "${ffmpegGraph(delivery)}" -c:a pcm_f32le out.wav`,
    }
    return {
      files: [file],
      steps: [
        `Load ${file.name} into a ${names.length === 4 ? 'true-stereo' : 'matrix'} convolver at ${set.sampleRateHz} Hz. Channels 1 to ${names.length} are ${listed(names)}.`,
        ALIKE,
        ...(set.kind === 'filters' ? [withFfmpeg] : []),
      ],
    }
  },
})

export const wavStereo = defineTarget({
  label: 'WAV, a file for each source',
  description: 'Each has a channel for each destination: for a pair LL and LR, then RL and RR.',
  kind: 'file',
  runWith: ['ssr-generic'],
  settings,
  fixedPoint,
  write: ({ stem, set }, { encoding }) => ({
    files: set.paths.map((row, source) =>
      wavFile(`${stem}_from_${labelOf(source, set.paths.length)}`, set, row, encoding),
    ),
    steps: [
      "Convolve each source's signal with all channels of its file, and add the results channel by channel.",
      ALIKE,
    ],
  }),
})

export const wavMono = defineTarget({
  label: 'WAV, a file for each path',
  description: 'Mono files, named after their paths.',
  kind: 'file',
  runWith: ['SciPy'],
  settings,
  fixedPoint,
  write: ({ stem, set, routes }, { encoding }) => ({
    files: routes.map(({ name, samples }) => wavFile(`${stem}_${name}`, set, [samples], encoding)),
    steps: [
      'Feed each path XY with the signal of source X. For destination Y, add all the paths that end in Y.',
      ALIKE,
    ],
  }),
})
