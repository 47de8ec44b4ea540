import { stringify } from 'yaml'
import { choiceSetting } from '../../settings'
import { lengthOf } from '../../signal/paths'
import { matrixWav } from '../routing'
import { defineTarget, type Delivery, playerSettings } from '../target'
import { hashComment, textFile } from '../text'

type Version = '3' | '4'

const CONFIG = 'camilladsp.yml'
const FLOAT = { 3: 'FLOAT32LE', 4: 'F32_LE' }

/**
 * Each system captures from a virtual sound card, whose clock is not the output's. CamillaDSP can steer the
 * clocks of ALSA's loopback and of BlackHole; VB-CABLE needs a resampler. Version 3 must be told the sample format
 * under ALSA and WASAPI, and version 4, which renamed the formats, finds it.
 */
const SYSTEMS = [
  {
    name: 'linux',
    type: 'Alsa',
    capture: 'hw:Loopback,1',
    formatInVersion3: 'S32LE',
    prepare: 'On Linux, load the loopback card with "sudo modprobe snd-aloop" and play into hw:Loopback,0.',
    list: '"aplay -l" shows it, such as hw:Generic',
  },
  {
    name: 'macos',
    type: 'CoreAudio',
    capture: 'BlackHole 2ch',
    prepare:
      'On macOS, install BlackHole, make it the default output, and let the terminal use the microphone.',
    list: 'Audio MIDI Setup shows it',
  },
  {
    name: 'windows',
    type: 'Wasapi',
    capture: 'CABLE Output (VB-Audio Virtual Cable)',
    formatInVersion3: FLOAT[3],
    resampler: { type: 'AsyncSinc', profile: 'Balanced' },
    prepare:
      'On Windows, install VB-CABLE, make CABLE Input the default output, and give the cable and your output the rate of the filters.',
    list: 'the volume control shows it',
  },
]

/** The default output is the virtual card itself, so playing to it would make a loop. */
const OUTPUT = 'YOUR OUTPUT'

function liveDevices(system: (typeof SYSTEMS)[number], version: Version, channels: number): object {
  const { type, capture, formatInVersion3, resampler } = system
  const format = version === '3' ? formatInVersion3 : undefined
  return {
    enable_rate_adjust: true,
    resampler,
    capture: { type, channels: 2, device: capture, format },
    playback: { type, channels, device: OUTPUT, format },
  }
}

function fileDevices(taps: number, version: Version, channels: number): object {
  return {
    capture: { type: 'WavFile', filename: 'in.wav', extra_samples: taps },
    playback: { type: 'File', channels, format: FLOAT[version], wav_header: true, filename: 'out.wav' },
  }
}

/** This is the same in both versions. An output that has no mapping stays silent. */
function processing({ routes, outputs, attenuationDb }: Delivery, filename: string): object {
  return {
    filters: Object.fromEntries(
      routes.map(({ name, channel }) => [
        `ctc_${name}`,
        { type: 'Conv', parameters: { type: 'Wav', filename, channel } },
      ]),
    ),
    mixers: {
      ctc_split: {
        channels: { in: 2, out: routes.length },
        mapping: routes.map(({ channel, source }) => ({
          dest: channel,
          sources: [{ channel: source, gain: 0 - attenuationDb }],
        })),
      },
      ctc_join: {
        channels: { in: routes.length, out: outputs.length },
        mapping: outputs
          .map((output, dest) => ({
            dest,
            sources: output.routes.map(({ channel }) => ({ channel, gain: 0 })),
          }))
          .filter(({ sources }) => sources.length > 0),
      },
    },
    pipeline: [
      { type: 'Mixer', name: 'ctc_split' },
      ...routes.map(({ name, channel }) => ({ type: 'Filter', channels: [channel], names: [`ctc_${name}`] })),
      { type: 'Mixer', name: 'ctc_join' },
    ],
  }
}

export const camilladsp = defineTarget({
  label: 'CamillaDSP',
  description: 'Configurations that play live on Linux, macOS and Windows or filter a file, with their WAV.',
  kind: 'program',
  runWith: [],
  settings: playerSettings.extend({
    version: choiceSetting<Version>({
      label: 'Version',
      help: 'Version 4 renamed the sample formats; filters, mixers and pipeline suit both.',
      choices: { 3: 'CamillaDSP 3', 4: 'CamillaDSP 4' },
      default: '4',
    }),
  }),
  write(delivery, { version }) {
    const { set, facts } = delivery
    const channels = delivery.outputs.length
    const wav = matrixWav(delivery)
    const config = (devices: object): string[] => [
      ...hashComment(facts),
      stringify({
        devices: { samplerate: set.sampleRateHz, chunksize: 1024, ...devices },
        ...processing(delivery, wav.name),
      }).trimEnd(),
    ]
    const live = SYSTEMS.map((system) => ({ ...system, file: `camilladsp-${system.name}.yml` }))
    return {
      files: [
        textFile(CONFIG, config(fileDevices(lengthOf(set), version, channels))),
        wav,
        ...live.map((system) => textFile(system.file, config(liveDevices(system, version, channels)))),
      ],
      steps: [
        `Keep ${wav.name} beside the configurations, and play at ${set.sampleRateHz} Hz only. CamillaDSP ignores the rate of a filter file, and at another rate the cancellation is lost without a message.`,
        ...live.map(({ prepare, list, file }) => ({
          text: `${prepare} In ${file}, replace ${OUTPUT} with your sound card's name as ${list}.`,
          command: `camilladsp ${file}`,
        })),
        { text: 'Or filter a stereo in.wav of that rate to out.wav.', command: `camilladsp ${CONFIG}` },
        'If CamillaDSP runs already, copy filters, mixers and pipeline into your own configuration, ahead of any crossover.',
      ],
    }
  },
})
