import { writeSofa } from '../../formats/sofa-writer'
import { NOMINAL_POSE, type Point, pointAt } from '../../geometry'
import { choiceSetting } from '../../settings'
import type { PathSet } from '../../signal/paths'
import { commonSettings, defineTarget } from '../target'
import { oneLine } from '../text'

/** SOFA demands positions, even of filters. These are a stereo pair's, and further pairs each 20° farther round. */
const placeholder = (source: number): Point =>
  pointAt((source % 2 ? -1 : 1) * (30 + 20 * (source >> 1)), 0, 1)

/** SimpleFreeFieldHRIR has two receivers. */
const fitsHrir = ({ paths }: PathSet): boolean => paths[0].length === 2

export const sofa = defineTarget({
  label: 'SOFA',
  description: 'An AES69 file with a measurement for each source and a receiver for each destination.',
  kind: 'file',
  runWith: ['netCDF4', 'libmysofa'],
  settings: commonSettings.extend({
    convention: choiceSetting({
      label: 'Convention',
      help: 'Players built on libmysofa open only SimpleFreeFieldHRIR; GeneralFIR does not claim a free field.',
      choices: { SimpleFreeFieldHRIR: 'SimpleFreeFieldHRIR', GeneralFIR: 'GeneralFIR' },
      default: 'SimpleFreeFieldHRIR',
    }),
  }),
  cautions: (set) =>
    fitsHrir(set) ? [] : ['Filters for more than two loudspeakers are always written as GeneralFIR.'],
  async write({ subject: { geometry, name, createdAt }, set, stem, facts }, { convention }) {
    const [sources, receivers] = set.kind === 'plant' ? ['loudspeaker', 'ear'] : ['input', 'loudspeaker']
    const layout = `Data.IR is M x R x N: M is the ${sources} and R the ${receivers}, left before right.`
    const places = geometry ? [] : ['The source positions, from 30 degrees to each side, are placeholders.']
    const bytes = await writeSofa({
      convention: fitsHrir(set) ? convention : 'GeneralFIR',
      title: oneLine(name),
      comment: [layout, ...places, ...facts].join(' '),
      createdAt,
      places: geometry?.places ?? set.paths.map((_, source) => placeholder(source)),
      positions: [{ pose: geometry?.pose ?? NOMINAL_POSE, set }],
    })
    return {
      files: [{ name: `${stem}.sofa`, bytes }],
      steps: [
        { text: [layout, ...places].join(' '), command: `SOFAload('${stem}.sofa')` },
        'Turn off normalising in the player: libmysofa changes the level unless it is told not to.',
      ],
    }
  },
})
