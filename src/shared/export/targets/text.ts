import { z } from 'zod'
import { pairPaths, PATH_NAMES } from '../../signal/pair'
import { commonSettings, defineTarget } from '../target'
import { coefficientFile } from '../text'

export const text = defineTarget({
  label: 'Plain coefficients',
  description: 'Four text files with one number a line, for SigmaStudio and any FIR block.',
  kind: 'file',
  runWith: ['BruteFIR', 'NumPy'],
  settings: z.object(commonSettings),
  write: ({ set, stem }) => ({
    files: PATH_NAMES.map((name) => coefficientFile(`${stem}_${name}.txt`, pairPaths(set)[name])),
    steps: [
      {
        text: `Load each file into an FIR block that runs at ${set.sampleRateHz} Hz. Numbers have a decimal point.`,
      },
      {
        text: 'The first line is the earliest tap. Some DSPs keep their taps in reverse, so check the impulse response.',
      },
    ],
  }),
})
