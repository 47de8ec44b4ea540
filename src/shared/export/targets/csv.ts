import { choiceSetting } from '../../settings'
import { pathNames } from '../../signal/paths'
import { commonSettings, defineTarget } from '../target'
import { coefficient, textFile } from '../text'

export const csv = defineTarget({
  label: 'CSV',
  description: 'One table with a row for each tap and a column for each path.',
  kind: 'file',
  runWith: ['NumPy'],
  settings: commonSettings.extend({
    decimal: choiceSetting({
      label: 'Decimal mark',
      help: 'A spreadsheet that writes 0,5 needs decimal commas, and semicolons between the columns.',
      choices: { point: 'Point', comma: 'Comma' },
      default: 'point',
    }),
  }),
  write({ set, stem }, { decimal }) {
    const paths = set.paths.flat()
    const rows = Array.from(paths[0], (_, n) => paths.map((samples) => coefficient(samples[n])))
    const lines = [pathNames(set), ...rows].map((row) =>
      decimal === 'comma' ? row.join(';').replaceAll('.', ',') : row.join(','),
    )
    return {
      files: [textFile(`${stem}.csv`, lines)],
      steps: [
        `The first row names the paths. The rows below it are 1/${set.sampleRateHz} s apart, earliest first.`,
      ],
    }
  },
})
