import { z } from 'zod'
import { packFloats } from '../../formats/byte-packing'
import { numberSetting } from '../../settings'
import { excerpt } from '../../signal/audio'
import { pairPaths } from '../../signal/pair'
import { lengthOf } from '../../signal/paths'
import { ROUTES } from '../routing'
import { commonSettings, defineTarget, RATE, TAPS } from '../target'
import { textFile } from '../text'

export const minidsp = defineTarget({
  label: 'miniDSP',
  description: 'Four FIR blocks for a Flex, 2x4 HD or miniSHARC, as binary files and as text to paste.',
  kind: 'program',
  runWith: [],
  settings: z.object({
    ...commonSettings,
    rate: numberSetting({
      ...RATE,
      help: 'The rate at which the device runs inside: 96 kHz in a Flex or 2x4 HD.',
      default: 96000,
    }),
    taps: numberSetting({
      ...TAPS,
      help: 'Taps in each of the four blocks: a Flex or 2x4 HD has 4096 in all.',
      max: 6144,
      default: 1024,
    }),
  }),
  write({ set, stem }) {
    // The devices take no fewer taps than this.
    const length = Math.max(TAPS.min, lengthOf(set))
    return {
      files: ROUTES.flatMap(({ name }) => {
        const taps = excerpt(pairPaths(set)[name], 0, length)
        return [
          { name: `${stem}_${name}.bin`, bytes: packFloats(4, taps) },
          textFile(
            `${stem}_${name}.txt`,
            Array.from(taps, (value, n) => `b${n} = ${value.toFixed(12)},`),
          ),
        ]
      }),
      steps: [
        {
          text: `Check that the device runs at ${set.sampleRateHz} Hz and has an FIR block of ${length} taps on each of four outputs. The Flex Eight has not.`,
        },
        {
          text: 'Route the left input to outputs 1 and 2, and the right input to outputs 3 and 4, all at 0 dB with no delay, crossover or equaliser.',
        },
        {
          text: 'Load the .bin files in File Mode and enable the blocks: LL on output 1, LR on 2, RL on 3 and RR on 4. Or paste the .txt files in Manual Mode.',
        },
        {
          text: 'The blocks come after the routing matrix, so sum outside the device with a mixer: outputs 1 and 3 for the left loudspeaker, 2 and 4 for the right. Never wire two outputs together.',
        },
      ],
    }
  },
})
