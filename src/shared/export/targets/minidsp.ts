import { bytesOf } from '../../formats/byte-packing'
import { numberSetting } from '../../settings'
import { excerpt } from '../../signal/audio'
import { lengthOf } from '../../signal/paths'
import { defineTarget, playerSettings, RATE, TAPS } from '../target'
import { textFile } from '../text'

/** The Flex and the 2x4 HD share this many taps among four blocks, and no unit has longer blocks. */
const LIMITS = { sharedTaps: 4096, blockTaps: 2048 }

export const minidsp = defineTarget({
  label: 'miniDSP',
  description: 'Four FIR blocks for a Flex, 2x4 HD or miniSHARC, as binary files and as text to paste.',
  kind: 'program',
  runWith: [],
  settings: playerSettings.extend({
    rate: numberSetting({
      ...RATE,
      help: 'The rate at which the device runs inside: 96 kHz in a Flex or 2x4 HD.',
      default: 96000,
    }),
    taps: numberSetting({
      ...TAPS,
      help: 'Taps in each of the four blocks: at most 2048, and a Flex or 2x4 HD has 4096 in all.',
      max: 6144,
      default: 1024,
    }),
  }),
  hasFixedOutputs: true,
  obstacle: ({ length }) =>
    length > 2
      ? `${length} loudspeakers need ${2 * length} FIR blocks, and this export is for the four of a pair.`
      : undefined,
  cautions(set) {
    const taps = lengthOf(set)
    if (taps > LIMITS.blockTaps)
      return [
        `${taps} taps will not load: a Flex, 2x4 HD or miniSHARC allows ${LIMITS.blockTaps} in a block.`,
      ]
    return 4 * taps > LIMITS.sharedTaps
      ? [
          `Four blocks of ${taps} taps fit a miniSHARC, but not a Flex or 2x4 HD, which has ${LIMITS.sharedTaps} in all.`,
        ]
      : []
  },
  write({ set, routes, stem, attenuationDb }) {
    // The devices take no fewer taps than this.
    const length = Math.max(TAPS.min, lengthOf(set))
    return {
      files: routes.flatMap(({ name, samples }) => {
        const taps = excerpt(samples, 0, length)
        return [
          { name: `${stem}_${name}.bin`, bytes: bytesOf(Float32Array.from(taps)) },
          textFile(
            `${stem}_${name}.txt`,
            Array.from(taps, (value, n) => `b${n} = ${value.toFixed(12)},`),
          ),
        ]
      }),
      steps: [
        `Check that the device runs at ${set.sampleRateHz} Hz and has an FIR block of ${length} taps on each of four outputs. The Flex Eight has not, and neither has a unit with Dirac Live.`,
        `Set the gain of both inputs to ${0 - attenuationDb} dB. Route the left input to outputs 1 and 2, and the right input to outputs 3 and 4, all at 0 dB with no delay, crossover or equaliser.`,
        'Load the .bin files in File Mode and enable the blocks: LL on output 1, LR on 2, RL on 3 and RR on 4. Or paste the .txt files in Manual Mode.',
        'The blocks come after the routing matrix, so sum outside the device with a mixer: outputs 1 and 3 for the left loudspeaker, 2 and 4 for the right. Never wire two outputs together.',
      ],
    }
  },
})
