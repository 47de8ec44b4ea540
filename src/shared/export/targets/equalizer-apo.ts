import { matrixWav, SIDES } from '../routing'
import { defineTarget, playerSettings } from '../target'
import { hashComment, textFile } from '../text'

const CONFIG = 'equalizer-apo.txt'

export const equalizerApo = defineTarget({
  label: 'Equalizer APO',
  description: 'A configuration to include on Windows, with its WAV.',
  kind: 'program',
  runWith: [],
  settings: playerSettings,
  write(delivery) {
    const { set, routes, outputs } = delivery
    const wav = matrixWav(delivery)
    // A constant needs its decimal point, or it would be the number of a channel.
    const sums = outputs.map(
      (output, index) =>
        `${SIDES[index] ?? index + 1}=${output.routes.map(({ name }) => `X${name}`).join('+') || '0.0'}`,
    )
    // RL and RR are the rear loudspeakers, hence the X. File channels are dealt out in order of creation.
    const lines = [
      // Text between backticks would be evaluated.
      ...hashComment(delivery.facts).map((line) => line.replaceAll('`', "'")),
      '',
      '# At another rate the convolution would be skipped, and the copies alone would make the sound mono.',
      `If: sampleRate == ${set.sampleRateHz}`,
      `Copy: ${routes.map(({ name, source }) => `X${name}=${SIDES[source]}`).join(' ')}`,
      `Channel: ${routes.map(({ name }) => `X${name}`).join(' ')}`,
      `Preamp: ${0 - delivery.attenuationDb} dB`,
      `Convolution: ${wav.name}`,
      `Copy: ${sums.join(' ')}`,
      'Channel: all',
      'EndIf:',
    ]
    return {
      files: [textFile(CONFIG, lines), wav],
      steps: [
        'Copy both files into the config folder of Equalizer APO.',
        { text: 'Add this line to config.txt.', command: `Include: ${CONFIG}` },
        `Set the playback device to ${set.sampleRateHz} Hz and at least ${Math.max(2, outputs.length)} channels in the Windows sound settings. At any other rate the sound passes unfiltered.`,
      ],
    }
  },
})
