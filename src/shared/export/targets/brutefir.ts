import { z } from 'zod'
import { pairPaths } from '../../signal/pair'
import { lengthOf } from '../../signal/paths'
import { partitionSetting } from '../partition'
import { ROUTES, SIDES } from '../routing'
import { commonSettings, defineTarget } from '../target'
import { coefficientFile, hashComment, textFile } from '../text'

export const brutefir = defineTarget({
  label: 'BruteFIR',
  description: 'Two configurations, file to file and JACK, with four coefficient files.',
  kind: 'program',
  runWith: ['BruteFIR'],
  settings: z.object({ ...commonSettings, partition: partitionSetting }),
  write({ set, stem, facts }, { partition }) {
    const config = (input: string, output: string, sample: string): string[] => [
      ...hashComment(facts),
      '',
      `sampling_rate: ${set.sampleRateHz};`,
      // BruteFIR cuts longer filters without a word.
      `filter_length: ${partition},${Math.ceil(lengthOf(set) / Number(partition))};`,
      'float_bits: 64;',
      'modules_path: "/usr/lib/brutefir";',
      'convolver_config: "brutefir.wisdom";',
      'lock_memory: false;',
      'show_progress: false;',
      '',
      ...ROUTES.map(({ name }) => `coeff "${name}" { filename: "${stem}_${name}.txt"; format: "text"; };`),
      '',
      `input "inL", "inR" { device: ${input}; sample: "${sample}"; channels: 2; };`,
      `output "outL", "outR" { device: ${output}; sample: "${sample}"; channels: 2; dither: false; };`,
      '',
      ...ROUTES.map(
        ({ name, input, output }) =>
          `filter "${name}" { from_inputs: "in${SIDES[input]}"; to_outputs: "out${SIDES[output]}"; coeff: "${name}"; };`,
      ),
    ]
    return {
      files: [
        textFile(
          'brutefir.conf',
          config('"file" { path: "in.raw"; }', '"file" { path: "out.raw"; }', 'FLOAT_LE'),
        ),
        textFile('brutefir-jack.conf', config('"jack" { clientname: "transaural"; }', '"jack" { }', 'AUTO')),
        ...ROUTES.map(({ name }) => coefficientFile(`${stem}_${name}.txt`, pairPaths(set)[name])),
      ],
      steps: [
        {
          text: `In this folder, filter in.raw to out.raw: stereo, 32-bit float, ${set.sampleRateHz} Hz. The output ends with the input, so add ${lengthOf(set)} frames of silence to keep the tail.`,
          command: 'brutefir -nodefault brutefir.conf',
        },
        {
          text: `Or play live, with JACK at ${set.sampleRateHz} Hz and a period of at most ${partition} frames. Then connect the ports of the client "transaural".`,
          command: 'brutefir -nodefault brutefir-jack.conf',
        },
        { text: 'If BruteFIR keeps its modules elsewhere than /usr/lib/brutefir, change modules_path.' },
      ],
    }
  },
})
