import { writeMat } from '../../formats/mat-writer'
import { choiceSetting } from '../../settings'
import { commonSettings, defineTarget } from '../target'

export const mat = defineTarget({
  label: 'MATLAB',
  description: 'A MAT file for MATLAB, Octave and SciPy, in double precision.',
  kind: 'file',
  runWith: ['Octave', 'SciPy'],
  settings: commonSettings.extend({
    letter: choiceSetting({
      label: 'Variables',
      help: 'With c, filters can be loaded beside a plant without replacing it.',
      choices: { h: 'h, as in h_ll', c: 'c, as in c_ll' },
      default: 'h',
    }),
  }),
  write({ set, routes, stem, facts, gainDb, delaySamples }, { letter }) {
    const names = routes.map(({ name }) => `${letter}_${name.toLowerCase()}`)
    const bytes = writeMat({
      ...Object.fromEntries(routes.map(({ channel, samples }) => [names[channel], samples])),
      fs: set.sampleRateHz,
      gain_db: gainDb,
      delay_samples: delaySamples,
      description: facts.join(' '),
    })
    return {
      files: [{ name: `${stem}.mat`, bytes }],
      steps: [
        {
          text: `The paths are the columns ${names.join(', ')}. Beside them are fs, gain_db, delay_samples and description.`,
          command: `load('${stem}.mat')`,
        },
      ],
    }
  },
})
