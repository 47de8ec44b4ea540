import { z } from 'zod'
import { routesOf } from '../routing'
import { commonSettings, defineTarget } from '../target'
import { coefficientFile } from '../text'

export const text = defineTarget({
  label: 'Plain coefficients',
  description: 'A text file for each path, with one number a line, for SigmaStudio and any FIR block.',
  kind: 'file',
  runWith: ['BruteFIR', 'NumPy'],
  settings: z.object(commonSettings),
  write: ({ set, stem }) => ({
    files: routesOf(set).map(({ name, samples }) => coefficientFile(`${stem}_${name}.txt`, samples)),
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
