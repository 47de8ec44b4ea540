import { z } from 'zod'
import { writeMat } from '../../formats/mat-writer'
import { choiceSetting } from '../../settings'
import { pathNames } from '../../signal/paths'
import { commonSettings, defineTarget } from '../target'

export const mat = defineTarget({
  label: 'MATLAB',
  description: 'A MAT file for MATLAB, Octave and SciPy, in double precision.',
  kind: 'file',
  runWith: ['Octave', 'SciPy'],
  settings: z.object({
    ...commonSettings,
    letter: choiceSetting({
      label: 'Variables',
      help: 'With c, filters can be loaded beside a plant without replacing it.',
      choices: { h: 'h, as in h_ll', c: 'c, as in c_ll' },
      default: 'h',
    }),
  }),
  write({ set, stem, facts, gainDb, delaySamples }, { letter }) {
    const names = pathNames(set).map((name) => `${letter}_${name.toLowerCase()}`)
    const bytes = writeMat({
      ...Object.fromEntries(set.paths.flat().map((samples, index) => [names[index], samples])),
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
