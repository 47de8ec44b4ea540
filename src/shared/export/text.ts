import { packText } from '../formats/byte-packing'
import type { NamedBytes } from '../formats/named-bytes'
import { dbToGain } from '../signal/decibels'

const LINE_LENGTH = 100

/** Without line breaks, control characters and whatever else a parser might not take for text. */
export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}\p{Cs}\p{Bidi_Control}\p{Noncharacter_Code_Point}]+/gu, ' ').trim()
}

/** Each paragraph as short lines: some parsers read the rest of an overlong comment as a command. */
export function plainLines(paragraphs: readonly string[]): string[] {
  const line = new RegExp(`\\S.{0,${LINE_LENGTH - 1}}(?= |$)|\\S{${LINE_LENGTH}}`, 'gu')
  return paragraphs.flatMap((paragraph) => oneLine(paragraph).match(line) ?? [])
}

export function hashComment(paragraphs: readonly string[]): string[] {
  return plainLines(paragraphs).map((line) => `# ${line}`)
}

export function textFile(name: string, lines: readonly string[]): NamedBytes {
  return { name, bytes: packText(lines.join('\n') + '\n') }
}

/** Nine digits, which tell any two 32-bit floats apart. */
export function coefficient(value: number): string {
  return value.toExponential(8)
}

/** An attenuation as the linear factor that some players take. */
export function gainFactor(attenuationDb: number): number {
  return Number(dbToGain(-attenuationDb).toPrecision(9))
}

/** One number a line and nothing else: BruteFIR and CamillaDSP take a comment for an error. */
export function coefficientFile(name: string, samples: Float64Array): NamedBytes {
  return textFile(name, Array.from(samples, coefficient))
}
