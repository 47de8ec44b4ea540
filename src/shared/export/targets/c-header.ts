import type { z } from 'zod'
import { choiceSetting, optionalNumberSetting } from '../../settings'
import { lengthOf } from '../../signal/paths'
import { largestTap, placePoint, toInteger } from '../fixed-point'
import { commonSettings, defineTarget, type FixedPointRequest } from '../target'
import { coefficient, plainLines, textFile } from '../text'

const VALUES_PER_LINE = 6

const settings = commonSettings
  .extend({
    bits: choiceSetting({
      label: 'Word length',
      help: 'The size of the fixed-point taps, which stand beside the floats.',
      choices: { 16: '16 bits', 24: '24 bits', 28: '28 bits', 32: '32 bits' } as Record<string, string>,
      default: '32',
    }),
    fractionBits: optionalNumberSetting({
      label: 'Fraction bits',
      help: 'Bits after the binary point, such as 24 for 8.24; left empty, as many as the largest tap allows.',
      unit: 'bits',
      min: 0,
      max: 31,
      integer: true,
      automatic: 'most that fit',
    }),
  })
  .refine(({ bits, fractionBits }) => (fractionBits ?? 0) < Number(bits), {
    error: 'There must be fewer fraction bits than the word has bits: one is the sign.',
  })

function fixedPoint({ bits, fractionBits }: z.output<typeof settings>): FixedPointRequest {
  return { bits: Number(bits), fractionBits }
}

export const cHeader = defineTarget({
  label: 'C header',
  description: 'The taps as C arrays, in floating point and in fixed point.',
  kind: 'file',
  runWith: ['GCC'],
  settings,
  fixedPoint,
  write({ set, routes, stem, facts }, options) {
    const prefix = stem.replaceAll('-', '_').replace(/^\d/, 'taps_$&')
    const macro = prefix.toUpperCase()
    const format = placePoint(fixedPoint(options), largestTap(set))
    const arrays = (type: string, suffix: string, literal: (value: number) => string): string[] =>
      routes.flatMap(({ name, samples }) => [
        '',
        `static const ${type} ${prefix}_${name.toLowerCase()}${suffix}[${macro}_TAPS] = {`,
        ...rows(Array.from(samples, literal)),
        '};',
      ])
    const lines = [
      '/*',
      // Comment marks and trigraphs in a name would otherwise be read as C.
      ...plainLines(facts).map((line) => ` * ${line.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ')}`),
      ' */',
      `#ifndef ${macro}_H`,
      `#define ${macro}_H`,
      '',
      '#include <stdint.h>',
      '',
      `#define ${macro}_RATE_HZ ${set.sampleRateHz}`,
      `#define ${macro}_TAPS ${lengthOf(set)}`,
      `#define ${macro}_FRACTION_BITS ${format.fractionBits}`,
      ...arrays('float', '', (value) => `${coefficient(Math.fround(value))}f`),
      ...arrays(
        format.bits === 16 ? 'int16_t' : 'int32_t',
        '_fixed',
        (value) => `${toInteger(value, format)}`,
      ),
      '',
      '#endif',
    ]
    return {
      files: [textFile(`${stem}.h`, lines)],
      steps: [
        {
          text: `Include the header. ${prefix}_${routes[0].name.toLowerCase()} and the arrays of the other paths are floats, earliest tap first.`,
          command: `#include "${stem}.h"`,
        },
        `The arrays that end in _fixed hold the same taps times 2^${format.fractionBits}, in ${format.bits} bits. Sum the products in a wider accumulator and shift it right by ${macro}_FRACTION_BITS.`,
        'CMSIS-DSP wants the taps in reverse order.',
      ],
    }
  },
})

function rows(literals: readonly string[]): string[] {
  return Array.from({ length: Math.ceil(literals.length / VALUES_PER_LINE) }, (_, row) => {
    return `  ${literals.slice(row * VALUES_PER_LINE, (row + 1) * VALUES_PER_LINE).join(', ')},`
  })
}
