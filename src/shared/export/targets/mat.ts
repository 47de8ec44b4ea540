import { z } from 'zod'
import { writeMat } from '../../formats/mat-writer'
import { choiceSetting } from '../../settings'
import { pairPaths, PATH_NAMES } from '../../signal/pair'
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
      choices: { h: 'h_ll to h_rr', c: 'c_ll to c_rr' },
      default: 'h',
    }),
  }),
  write({ set, stem, facts, gainDb, delaySamples }, { letter }) {
    const names = PATH_NAMES.map((name) => `${letter}_${name.toLowerCase()}`)
    const bytes = writeMat({
      ...Object.fromEntries(PATH_NAMES.map((name, index) => [names[index], pairPaths(set)[name]])),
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
