import { z } from 'zod'
import { matrixWav, playerOutputs, routesOf, SIDES } from '../routing'
import { defineTarget, playerSettings } from '../target'
import { hashComment, textFile } from '../text'

const CONFIG = 'equalizer-apo.txt'

export const equalizerApo = defineTarget({
  label: 'Equalizer APO',
  description: 'A configuration to include on Windows, with its WAV.',
  kind: 'program',
  runWith: [],
  settings: z.object(playerSettings),
  write(delivery) {
    const { sampleRateHz } = delivery.set
    const wav = matrixWav(delivery)
    const [routes, outputs] = [routesOf(delivery.set), playerOutputs(delivery)]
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
      `If: sampleRate == ${sampleRateHz}`,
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
        { text: 'Copy both files into the config folder of Equalizer APO.' },
        { text: 'Add this line to config.txt.', command: `Include: ${CONFIG}` },
        {
          text: `Set the playback device to ${sampleRateHz} Hz and at least ${Math.max(2, outputs.length)} channels in the Windows sound settings. At any other rate the sound passes unfiltered.`,
        },
      ],
    }
  },
})
