import { commonSettings, defineTarget } from '../target'
import { coefficientFile } from '../text'

export const text = defineTarget({
  label: 'Plain coefficients',
  description: 'A text file for each path, with one number a line, for SigmaStudio and any FIR block.',
  kind: 'file',
  runWith: ['BruteFIR', 'NumPy'],
  settings: commonSettings,
  write: ({ set, routes, stem }) => ({
    files: routes.map(({ name, samples }) => coefficientFile(`${stem}_${name}.txt`, samples)),
    steps: [
      `Load each file into an FIR block that runs at ${set.sampleRateHz} Hz. Numbers have a decimal point.`,
      'The first line is the earliest tap. Some DSPs keep their taps in reverse, so check the impulse response.',
    ],
  }),
})
