import { lengthOf } from '../../signal/paths'
import { SIDES } from '../routing'
import { defineTarget, jackSettings } from '../target'
import { coefficientFile, hashComment, textFile } from '../text'

export const brutefir = defineTarget({
  label: 'BruteFIR',
  description: 'Two configurations, file to file and JACK, with a coefficient file for each path.',
  kind: 'program',
  runWith: ['BruteFIR'],
  settings: jackSettings,
  write({ set, routes, outputs, stem, facts, attenuationDb }, { partition }) {
    const config = (input: string, output: string, sample: string, lessDb = 0): string[] => [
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
      ...routes.map(({ name }) => `coeff "${name}" { filename: "${stem}_${name}.txt"; format: "text"; };`),
      '',
      `input "inL", "inR" { device: ${input}; sample: "${sample}"; channels: 2; };`,
      `output ${outputs.map(({ name }) => `"${name}"`).join(', ')} { device: ${output}; sample: "${sample}"; channels: ${outputs.length}; dither: false; };`,
      '',
      ...outputs.flatMap((target) =>
        target.routes.map(
          ({ name, source }) =>
            `filter "${name}" { from_inputs: "in${SIDES[source]}"${lessDb > 0 ? `/${lessDb.toFixed(2)}` : ''}; to_outputs: "${target.name}"; coeff: "${name}"; };`,
        ),
      ),
    ]
    return {
      files: [
        textFile(
          'brutefir.conf',
          config('"file" { path: "in.raw"; }', '"file" { path: "out.raw"; }', 'FLOAT_LE'),
        ),
        textFile(
          'brutefir-jack.conf',
          config('"jack" { clientname: "transaural"; }', '"jack" { }', 'AUTO', attenuationDb),
        ),
        ...routes.map(({ name, samples }) => coefficientFile(`${stem}_${name}.txt`, samples)),
      ],
      steps: [
        {
          text: `In this folder, filter the stereo in.raw to the ${outputs.length} channels of out.raw: 32-bit float, ${set.sampleRateHz} Hz, with no attenuation. The output ends with the input, so add ${lengthOf(set)} frames of silence to keep the tail.`,
          command: 'brutefir -nodefault brutefir.conf',
        },
        {
          text: `Or play live, with JACK at ${set.sampleRateHz} Hz and a period of at most ${partition} frames. Then connect the ports of the client "transaural" in their order.`,
          command: 'brutefir -nodefault brutefir-jack.conf',
        },
        'If BruteFIR keeps its modules elsewhere than /usr/lib/brutefir, change modules_path.',
      ],
    }
  },
})
