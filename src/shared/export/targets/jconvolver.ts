import { lengthOf } from '../../signal/paths'
import { matrixWav, SIDES } from '../routing'
import { defineTarget, jackSettings } from '../target'
import { gainFactor, hashComment, textFile } from '../text'

const CONFIGS = { live: 'jconvolver.conf', file: 'fconvolver.conf' }
/** The zita-convolver library is built for this many. */
const MOST_OUTPUTS = 64

export const jconvolver = defineTarget({
  label: 'jconvolver',
  description: 'Configurations for jconvolver and fconvolver, with their WAV.',
  kind: 'program',
  runWith: ['fconvolver'],
  settings: jackSettings,
  obstacle: (outputs) =>
    Math.max(...outputs) > MOST_OUTPUTS ? `it has ${MOST_OUTPUTS} outputs.` : undefined,
  write(delivery, { partition }) {
    const wav = matrixWav(delivery)
    const { set, outputs, facts } = delivery
    const config = (attenuationDb: number): string[] => [
      ...hashComment(facts),
      '',
      `/convolver/new 2 ${outputs.length} ${partition} ${lengthOf(set)} 1.0`,
      ...SIDES.map((side, n) => `/input/name ${n + 1} in.${side}`),
      ...outputs.map(({ name }, n) => `/output/name ${n + 1} ${name.replace('out', 'out.')}`),
      '',
      '# input, output, gain, delay, offset, length, channel, file',
      ...outputs.flatMap(({ routes }, n) =>
        routes.map(
          ({ source, channel }) =>
            `/impulse/read ${source + 1} ${n + 1} ${gainFactor(attenuationDb)} 0 0 0 ${channel + 1} ${wav.name}`,
        ),
      ),
    ]
    return {
      files: [textFile(CONFIGS.live, config(delivery.attenuationDb)), wav, textFile(CONFIGS.file, config(0))],
      steps: [
        {
          text: `In this folder, with JACK at ${set.sampleRateHz} Hz, start the convolver and connect its ports in their order. At another rate it warns and plays wrong filters.`,
          command: `jconvolver ${CONFIGS.live}`,
        },
        {
          text: `Or filter a stereo file of that rate, with no attenuation. Add ${lengthOf(set)} frames of silence to keep the tail: past the end of its input fconvolver 1.1 repeats old samples, which -T cuts off.`,
          command: `fconvolver -T ${CONFIGS.file} in.wav out.wav`,
        },
      ],
    }
  },
})
